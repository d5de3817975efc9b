import {
  DEV,
  indexActions,
  isObject,
  rootChannel,
  storeLabel,
  type CallSite,
  type FullCommit,
} from '@stapel/core/internal'
import type { Extension } from '../wire/protocol.js'
import { noticeOf, sourceOf } from './describe-commit.js'
import type { Member } from './member.js'
import { enter, leave, registryOf, type Registry } from './registry.js'
import { record } from './session.js'

/** A store's place on a connection. */
export interface Link {
  observe(commit: FullCommit<unknown>, site: CallSite): void
  close(): void
}

/**
 * Under Vite, the store that replaces a hot one connects before that is disposed of. So a hot store
 * of the same name makes way now, and the monitor lists no more instances than before. In a group,
 * the key does that.
 */
function displacePredecessor({ makeWay }: Registry, { channel, settings }: Member): void {
  if (settings.store !== undefined || channel.name === undefined) return
  const predecessor = [...makeWay.keys()].find(
    (old) =>
      rootChannel(old.channel).slots.isHot &&
      old.channel.name === channel.name &&
      old.settings.name === settings.name,
  )
  if (predecessor) makeWay.get(predecessor)!()
}

/** Connects a store, as it was in `state`. */
export function connect(extension: Extension, member: Member, state: unknown): Link {
  const { channel } = member
  const registry = registryOf(extension)
  member.state = state
  if (DEV) displacePredecessor(registry, member)
  let session = enter(registry, member)
  // Here, so that no `set` has to search the state.
  indexActions(channel.initial)

  let closed = false
  const makeWay = (): void => {
    leave(registry, session, member)
    registry.makeWay.delete(member)
    // If it is still in use by then, the other store only has the same name.
    Promise.resolve().then(() => {
      const isEnding = closed || rootChannel(channel).slots.disposal
      if (!isEnding) session = enter(registry, member)
    })
  }
  if (DEV) registry.makeWay.set(member, makeWay)

  let warned = false
  const observe = (commit: FullCommit<unknown>, site: CallSite): void => {
    member.state = commit.state
    // A newer store may have taken this one's place.
    if (session.travelling || !session.members.has(member)) return
    const { monitor } = session
    const listed = commit.origin !== 'time-travel' && !monitor.paused
    const notice = listed ? noticeOf(member, commit, site, monitor.settings) : undefined
    record(session, sourceOf(member, commit), notice)

    if (DEV && !warned && isObject(commit.action) && commit.action.type === '__setState') {
      warned = true
      console.warn(
        `[stapel/devtools] An action of ${storeLabel(channel.name)} has the type "__setState", which the dispatcher reserves for setting state. Rename it.`,
      )
    }
  }

  const close = (): void => {
    closed = true
    registry.makeWay.delete(member)
    leave(registry, session, member)
  }
  return { observe, close }
}
