// Shared by the @stapel packages of one version. Not public: apps use `defineMiddleware`.
export {
  CHANNEL,
  channelOf,
  findChannel,
  replay,
  rootChannelOf,
  withContext,
} from './store/channel.js'
export type { Carrier, Change, Channel, Context, FullCommit } from './store/channel.js'
export { checkConfig, describe, storeLabel } from './checks.js'
export {
  addEffect,
  addSaver,
  holdEffects,
  startEffects,
  stopEffects,
  whenCreated,
} from './store/effects.js'
export { DEV, isProduction, maybeDev } from './environment.js'
export { hasOwn, isObject, isPlainObject, kindOf } from './structure/objects.js'
export * from './structure/index.js'
export type { Config, LooseSet, Mutators, Write } from './types.js'
export { isPlainUpdater, markPlain } from './store/plain-updater.js'
export { actionName, nameBatches } from './naming/action-name.js'
export * from './store/tracking.js'
export { writeField } from './fields/field.js'
export { checkField, checkStore } from './fields/field-checks.js'
