// The way down: what happens to the parent, as its slice sees it.
import type { StoreApi } from '@stapel/core'
import { replay, type Change, type Channel, type FullCommit } from '@stapel/core/internal'
import { partOf } from './part.js'

type Listener = (state: unknown, previous: unknown) => void

/** From each updater that a slice gave its parent to the change that it stands for. */
export type Lifted = WeakMap<object, Change>

/** A commit of the parent as the slice on `channel` sees it, if it changed that slice. */
function narrow(
  channel: Channel,
  lifted: Lifted,
  commit: FullCommit<unknown>,
): FullCommit<unknown> | undefined {
  const { parent, key } = channel.mount!
  const state = partOf(commit.state, key)
  const previous = partOf(commit.previous, key, state)
  if (Object.is(state, previous)) return undefined

  const throughParent = (part: unknown): unknown =>
    partOf(replay(parent, { ...(commit.previous as object), [key]: part }, commit), key)
  const { update, replace } = lifted.get(commit.update as object) ?? {
    update: typeof commit.update === 'function' ? throughParent : state,
    replace: true,
  }
  const [first, ...scope] = commit.meta?.scope ?? []
  const meta = { ...commit.meta, scope: first === key ? scope : undefined }
  return { ...commit, state, previous, update, replace, meta, cause: commit.cause ?? commit }
}

/** Hands the parent's commits to the observers of the slice on `channel`. */
export function forwardCommits(channel: Channel, lifted: Lifted): void {
  // As a key the name survives minifying, and action names find their way in the call stack by it.
  const { forward } = {
    forward(commit: FullCommit<unknown>): void {
      const own = channel.observers.size && narrow(channel, lifted, commit)
      if (own) channel.publish(own)
    },
  }
  channel.mount!.parent.observers.add(forward)
}

/** A slice's listeners are its parent's, so that all are called in the order they subscribed. */
export function subscribeToPart(
  parent: StoreApi<unknown>,
  key: string,
): StoreApi<unknown>['subscribe'] {
  // One for each listener, so that a listener which subscribes twice is still called once.
  const relays = new WeakMap<Listener, Listener>()
  const relayTo =
    (listener: Listener): Listener =>
    (whole, wholeBefore) => {
      const state = partOf(whole, key)
      const previous = partOf(wholeBefore, key, state)
      if (!Object.is(state, previous)) listener(state, previous)
    }
  return (listener) => {
    if (!relays.has(listener)) relays.set(listener, relayTo(listener))
    return parent.subscribe(relays.get(listener)!)
  }
}
