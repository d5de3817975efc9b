// Shared by the @stapel packages of one version. Not public: apps use `defineMiddleware`.
export { CHANNEL, channelOf, findChannel, replay, rootChannelOf, withContext } from './channel.js'
export type { Carrier, Change, Channel, Context, FullCommit } from './channel.js'
export { checkConfig, describe, storeLabel } from './checks.js'
export {
  addEffect,
  addSaver,
  holdEffects,
  startEffects,
  stopEffects,
  whenCreated,
} from './effects.js'
export { isProduction, maybeDev } from './environment.js'
export { hasOwn, isObject, isPlainObject, kindOf } from './objects.js'
export type { Config, LooseSet, Mutators, Write } from './types.js'
export { isPlainUpdater, markPlain } from './plain-updater.js'
export { actionName, nameBatches } from './action-name.js'
export * from './tracking.js'
export { writeField } from './field.js'
export { checkField, checkStore } from './field-checks.js'
