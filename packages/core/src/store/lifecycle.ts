import { rootChannel, type Channel } from './channel.js'

/** Takes hold of something outside the store, and returns its release. It must not call `set`. */
export type Effect = () => (() => void) | void

/**
 * - `building`: the config function is running.
 * - `running`: the effects have started.
 * - `stopped`: they have not or no longer, as the store's owner decides.
 * - `disposed`: stopped for good.
 * - `scratch`: the store exists only to yield fresh initial state, so its middleware must touch
 *   nothing outside it.
 */
export type Phase = 'building' | 'running' | 'stopped' | 'disposed' | 'scratch'

/** Saves what is pending. `isLast` says that there will be no other chance. */
type Save = (isLast?: boolean) => unknown

/** The life of a store. Its slices share it. */
export interface Lifecycle {
  phase: Phase
  effects: Effect[]
  cleanups: ReturnType<Effect>[]
  onCreated: (() => void)[]
  onFlush: Save[]
  onOwnerChange: ((changed: Channel) => void)[]
  onDispose: (() => void)[]
  /** Called by the kernel when the config function has returned. */
  finishBuilding(): void
}

let held: Set<Lifecycle> | undefined

function createLifecycle(isBuilding: boolean): Lifecycle {
  const lifecycle: Lifecycle = {
    phase: isBuilding ? 'building' : 'running',
    effects: [],
    cleanups: [],
    onCreated: [],
    onFlush: [],
    onOwnerChange: [],
    onDispose: [],
    finishBuilding() {
      for (const finish of lifecycle.onCreated.splice(0)) finish()
      if (lifecycle.phase !== 'building') return
      lifecycle.phase = 'stopped'
      if (held) held.add(lifecycle)
      else startEffects(lifecycle)
    },
  }
  return lifecycle
}

export function lifecycleOf<T>(channel: Channel<T>): Lifecycle {
  const root = rootChannel(channel)
  return (root.lifecycle ??= createLifecycle(!root.config))
}

export const isScratch = <T>(channel: Channel<T>): boolean =>
  rootChannel(channel).lifecycle?.phase === 'scratch'

/** Whether the config function of the whole store has yet to return. */
export const isBuilding = <T>(channel: Channel<T>): boolean => !rootChannel(channel).config

export function startEffects(lifecycle: Lifecycle): void {
  if (lifecycle.phase !== 'stopped') return
  lifecycle.phase = 'running'
  for (const effect of [...lifecycle.effects]) lifecycle.cleanups.push(effect())
}

export function stopEffects(lifecycle: Lifecycle): void {
  if (lifecycle.phase === 'running') lifecycle.phase = 'stopped'
  for (const cleanup of lifecycle.cleanups.splice(0)) cleanup?.()
}

/**
 * Runs `create` and leaves starting the effects of the stores it makes to the caller. React may
 * discard a render, and a store made in one must not keep a connection open.
 */
export function holdEffects<R>(create: () => R): [result: R, stores: Set<Lifecycle>] {
  const outer = held
  const stores = (held = new Set())
  try {
    return [create(), stores]
  } finally {
    held = outer
  }
}

/** Runs `finish` once the store exists. Unlike an effect, it does not wait for a provider to mount. */
export function whenCreated<T>(channel: Channel<T>, finish: () => void): void {
  if (isBuilding(channel)) lifecycleOf(channel).onCreated.push(finish)
  else finish()
}

/** Runs `effect` once the store exists, and again each time its owner restarts it. */
export function addEffect<T>(channel: Channel<T>, effect: Effect): void {
  const { phase, effects, cleanups } = lifecycleOf(channel)
  effects.push(effect)
  if (phase === 'running') cleanups.push(effect())
}

/** Has `save` called when the store's owner lets go of it. It may return a promise, and never fails. */
export function onFlush<T>(channel: Channel<T>, save: Save): void {
  lifecycleOf(channel).onFlush.push(save)
}

/** Saves what is pending, and returns the promises of whatever takes longer. */
export const flush = (lifecycle: Lifecycle, isLast?: boolean): unknown[] =>
  lifecycle.onFlush.map((save) => save(isLast)).filter(Boolean)

/** Has `release` called when the store ends for good, after what was pending has been saved. */
export function onDispose<T>(channel: Channel<T>, release: () => void): void {
  lifecycleOf(channel).onDispose.push(release)
}

const isWithin = (inner: Channel | undefined, outer: Channel): boolean =>
  !!inner && (inner === outer || isWithin(inner.mount?.parent, outer))

/** Has `forget` called when the data on `channel`, or a part of it, passes to another user. */
export function onOwnerChange<T>(channel: Channel<T>, forget: () => void): void {
  const own = channel as Channel
  lifecycleOf(own).onOwnerChange.push((changed) => {
    if (isWithin(own, changed) || isWithin(changed, own)) forget()
  })
}

/** Announces that the data on `channel` is now another user's, so that nothing of the last is kept. */
export function changeOwner<T>(channel: Channel<T>): void {
  for (const hear of lifecycleOf(channel).onOwnerChange) hear(channel as Channel)
}
