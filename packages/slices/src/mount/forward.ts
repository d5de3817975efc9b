import { replay, type Change, type Channel, type FullCommit } from '@stapel/core/internal'
import { partOf } from './scoped-channel.js'

/** From each updater that a slice gave its parent to the change that it stands for. */
export type Lifted = WeakMap<object, Change>

/** A commit of the parent as the slice under `key` sees it, if it changed that slice. */
export function narrow(
  parent: Channel,
  key: string,
  lifted: Lifted,
  commit: FullCommit<unknown>,
): FullCommit<unknown> | undefined {
  const state = partOf(commit.state, key)
  const previous = partOf(commit.previous, key, state)
  if (Object.is(state, previous)) return undefined
  const { update, replace } = lifted.get(commit.update as object) ?? {
    replace: true,
    update:
      typeof commit.update === 'function'
        ? (part: unknown) =>
            partOf(replay(parent, { ...(commit.previous as object), [key]: part }, commit), key)
        : state,
  }
  const scope = commit.scope?.[0] === key ? commit.scope.slice(1) : undefined
  const { action, origin, firstCaller } = commit
  return { state, previous, update, replace, scope, action, origin, firstCaller }
}

/** Calls a slice's observers as core does the store's: all of them, outside any context. */
export function notify(channel: Channel, commit: FullCommit<unknown>): void {
  const { context } = channel
  const errors: unknown[] = []
  channel.context = undefined
  for (const observer of channel.observers) {
    try {
      observer(commit)
    } catch (error) {
      errors.push(error)
    }
  }
  channel.context = context
  if (errors.length) throw errors[0]
}
