import type { Channel, Effect } from './channel.js'

/** A channel as far as its effects go. */
export type Effects = Pick<Channel, 'effects' | 'cleanups'>

let held: Set<Effects> | undefined

export function startEffects(channel: Effects): void {
  channel.cleanups ??= channel.effects?.map((effect) => effect())
}

export function stopEffects(channel: Effects): void {
  const { cleanups } = channel
  channel.cleanups = undefined
  cleanups?.forEach((cleanup) => cleanup?.())
}

/** Runs `finish` once the store exists. Unlike an effect, it does not wait for a provider to mount. */
export function whenCreated<T>(channel: Channel<T>, finish: () => void): void {
  const { config, created } = channel
  if (config) finish()
  else channel.created = () => (created?.(), finish())
}

/** Runs `effect` once the store exists, and again each time its owner restarts it. */
export function addEffect<T>(channel: Channel<T>, effect: Effect): void {
  if (channel.scratch) return
  ;(channel.effects ??= []).push(effect)
  if (channel.cleanups) channel.cleanups.push(effect())
  else if (held) held.add(channel)
  else whenCreated(channel, () => startEffects(channel))
}

/**
 * Has `save` called when the store's owner lets go of it. A store with no effect would otherwise be
 * unknown to a provider that made it beside the one it provides.
 */
export function addSaver<T>(channel: Channel<T>, save: () => void): void {
  ;(channel.savers ??= []).push(save)
  held?.add(channel)
}

/**
 * Runs `create` and leaves starting the effects of the stores it makes to the caller. React may
 * discard a render, and a store made in one must not keep a connection open.
 */
export function holdEffects<R>(create: () => R): [result: R, stores: Set<Effects>] {
  const outer = held
  const stores = (held = new Set())
  try {
    return [create(), stores]
  } finally {
    held = outer
  }
}
