import {
  DEV,
  indexActions,
  isObject,
  storeLabel,
  type CallSite,
  type FullCommit,
} from '@stapel/core/internal'
import { actionCreators } from '../dispatcher/action-creators.js'
import type { Settings } from '../types.js'
import type { Extension } from '../wire/protocol.js'
import { receive } from './controls.js'
import { noticeOf, sourceOf } from './describe-commit.js'
import type { Member } from './member.js'
import { openMonitor } from './monitor.js'
import { createSession, join, record, type Session } from './session.js'

type Name = string | undefined

interface Registry {
  groups: Map<Name, Session>
  /** The monitor lists a closed connection for good, so the next one of its name takes its place. */
  vacated: Map<Name, Settings['instanceId'][]>
}

const registries = /* @__PURE__ */ new WeakMap<Extension, Registry>()

function open(extension: Extension, { vacated }: Registry, member: Member): Session {
  const { enabled, store, anonymousActionType, actionCreators: masks, ...rest } = member.settings
  const options: Omit<Settings, 'actionCreators'> & { actionCreators?: unknown } = rest
  if (masks) options.actionCreators = actionCreators(member, masks)
  const { name, instanceId } = options
  const place = instanceId === undefined && vacated.get(name)?.pop()
  if (place) options.instanceId = place

  const connection = extension.connect(options)
  const session = createSession(openMonitor(connection, member.settings, options), () => {
    stop?.()
    connection.unsubscribe?.()
    // The extension writes the id that it chose into the options.
    if (instanceId === undefined && options.instanceId)
      vacated.set(name, [...(vacated.get(name) ?? []), options.instanceId])
  })
  const stop = connection.subscribe((message) => receive(session, message))
  return session
}

/** A store's place on a connection. */
export interface Link {
  observe(commit: FullCommit<unknown>, site: CallSite): void
  close(): void
}

/** Puts a store, as it was in `state`, on its own connection or its group's. */
export function connect(extension: Extension, member: Member, state: unknown): Link {
  member.state = state
  const registry = registries.get(extension) ?? { groups: new Map(), vacated: new Map() }
  registries.set(extension, registry)
  const { channel, settings } = member
  const grouped = settings.store !== undefined
  const session: Session =
    (grouped && registry.groups.get(settings.name)) || open(extension, registry, member)
  if (grouped) registry.groups.set(settings.name, session)
  join(session, member)
  // Here, so that no `set` has to search the state.
  indexActions(channel.initial)

  let warned = false
  const observe = (commit: FullCommit<unknown>, site: CallSite): void => {
    member.state = commit.state
    // A newer store may have taken this one's key in the group.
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
    if (!session.members.delete(member) || session.members.size) return
    if (grouped) registry.groups.delete(settings.name)
    session.close()
  }
  return { observe, close }
}
