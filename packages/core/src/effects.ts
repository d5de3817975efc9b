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

/** Runs `effect` once the store exists, and again each time its owner restarts it. */
export function addEffect<T>(channel: Channel<T>, effect: Effect): void {
  if (channel.scratch) return
  ;(channel.effects ??= []).push(effect)
  if (channel.cleanups) channel.cleanups.push(effect())
  else if (held) held.add(channel)
  else if (channel.config) startEffects(channel)
  else channel.created = () => startEffects(channel)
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
