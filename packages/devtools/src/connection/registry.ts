// The connections of a page: which store is on which, and whose place a new one takes.
import { actionCreators } from '../dispatcher/action-creators.js'
import type { Settings } from '../types.js'
import type { Extension } from '../wire/protocol.js'
import { receive } from './controls.js'
import type { Member } from './member.js'
import { openMonitor } from './monitor.js'
import { createSession, join, type Session } from './session.js'

type Name = string | undefined

export interface Registry {
  extension: Extension
  groups: Map<Name, Session>
  /** The monitor lists a closed connection for good, so the next one of its name takes its place. */
  vacated: Map<Name, Settings['instanceId'][]>
  /** For each connected store, a function that has it give up its place for a moment. */
  makeWay: Map<Member, () => void>
}

const registries = /* @__PURE__ */ new WeakMap<Extension, Registry>()

export function registryOf(extension: Extension): Registry {
  if (!registries.has(extension))
    registries.set(extension, {
      extension,
      groups: new Map(),
      vacated: new Map(),
      makeWay: new Map(),
    })
  return registries.get(extension)!
}

function open({ extension, vacated }: Registry, member: Member): Session {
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

/** Puts a store on its own connection or its group's. */
export function enter(registry: Registry, member: Member): Session {
  const { name, store } = member.settings
  const grouped = store !== undefined
  const session = (grouped && registry.groups.get(name)) || open(registry, member)
  if (grouped) registry.groups.set(name, session)
  join(session, member)
  return session
}

/** Takes a store off its connection, and closes that if the store was the last on it. */
export function leave(registry: Registry, session: Session, member: Member): void {
  const { name, store } = member.settings
  if (!session.members.delete(member) || session.members.size) return
  if (store !== undefined) registry.groups.delete(name)
  session.close()
}
