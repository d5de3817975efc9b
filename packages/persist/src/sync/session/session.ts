// A session is one store's part in the tabs of one record, from a hydration to the next.
import type { Address, SyncLink } from '../../lifecycle/sync-link.js'
import { headingOf } from '../protocol/news.js'
import { createReplica, type Replica } from '../protocol/replica.js'
import type { Delta, Revision } from '../protocol/revision.js'
import { newStamp, type Stamp } from '../protocol/stamp.js'
import type { Draft } from '../store/draft.js'
import type { Absence, Body, Envelope, Message } from './messages.js'

/** One write to the storage. */
export interface Write {
  startedAt: Stamp
  /** The head at that time. */
  from: Revision
  /** The changes of this tab's that it brings, which are let go of once it has landed. */
  delta?: Delta
  /** It puts right all that a look has found stale. Any other write is followed by a look. */
  isFinal?: boolean
  /** The stored record came to hold something other than this tab's state. */
  isMerged?: boolean
  /** The head once its edit was published. */
  revision?: Stamp
  hasLanded?: boolean
  /** It had landed when its edit was published, so that said it all. */
  isTold?: boolean
}

/**
 * A change that was found in the storage. It is shown at once, but it may be the write of a tab whose
 * message is still on its way, so it joins a revision only after that message would have arrived.
 */
export interface Guess {
  foundAt: Stamp
  before: unknown
  after: unknown
  ticks: number
}

/** Another tab, as its latest message shows it. */
export type Peer = Pick<Envelope, 'sentAt' | 'isWriting' | 'absence'>

export interface Session {
  id: Stamp
  link: SyncLink
  address: Address
  draft: Draft
  replica: Replica
  /** The revision that the draft was last put on. */
  head: Revision
  /** Undefined while the store is stopped. */
  send?: (message: object) => void
  /** Asks for a call of `onTick` if there is anything to wait for, and calls it off if the tab has stopped. */
  wake(): void
  tabs: Map<Stamp, Peer>
  /** By tab, the head that it has named and that this one lacks. */
  unknown: Map<Stamp, Pick<Envelope, 'head' | 'lineage'>>
  /** A tab has asked for supplies since the last check, and may lack news that was on its way then. */
  isGreeted?: boolean
  /** The head that this tab last named. */
  toldHead?: Stamp
  /** The latest write to have started. */
  write?: Write
  /** When the first write started whose changes are not published yet. */
  editedAt?: Stamp
  /** The record may not be what this tab shows. */
  isSuspect?: boolean
  /** It has a change that is to be believed only once no message can be on its way. */
  isDoubtful?: boolean
  /** Ticks since any tab was heard to write. Undefined once there has been a check since. */
  calm?: number
  /** How often this tab has put the record right since the head last moved. */
  rewrites: number
  /** Whether the next write `isFinal`. */
  isFinalDue?: boolean
  guesses: Guess[]
  /** The latest edit of any tab. */
  lastEdit: Stamp
  clearedAt?: Stamp
  /** The record has been there. Until then, a view of localStorage may just not show it yet. */
  hasSeenRecord: boolean
  /** This tab began with its defaults, and so perhaps with no record. */
  isBlank?: boolean
  /** The record was found missing, so the state must not be handed to a tab that opens now. */
  isEmptied?: boolean
  absence?: Absence
  isShowing?: boolean
  isCatchingUp?: boolean
  isEnded?: boolean
  /** The `version` of a tab that runs the first release, if there is one. */
  oldVersion?: number
  /** Only for a storage that has no name. */
  witness?: Witness
}

export interface Witness {
  storage: Stamp
  /** The sessions that are known to use this storage, this one included. */
  sharers: Set<Stamp>
  /** The sessions that have been greeted. */
  met: Set<Stamp>
  /** The latest of the others, each with its messages, which count if it turns out to share after all. */
  strangers: Map<Stamp, Message[]>
  /** Writes carry this session's id. */
  marks?: boolean
  isMarked?: boolean
}

export const versionOf = ({ link }: Session): number => link.options().version ?? 0

export const hasCompany = ({ tabs }: Session): boolean =>
  [...tabs.values()].some(({ absence }) => !absence)

export const isWriting = ({ write }: Session): boolean => !!write && !write.hasLanded

export function mayRace(session: Session): boolean {
  const { write, replica } = session
  return hasCompany(session) && !!write && write.startedAt > replica.trail.check.at
}

/** False once the store has left the record, or saves beside it. */
export const isLive = (session: Session): boolean => !session.isEnded && !!session.link.address()

export function post(session: Session, body: Body): void {
  const { id, replica, address, clearedAt, absence } = session
  const { head, lineage } = replica.log
  session.toldHead = head.id
  const envelope: Envelope = {
    from: id,
    lineage,
    head: head.lineage === lineage ? head.id : undefined,
    checkedAt: replica.trail.check.at,
    sentAt: newStamp(),
    name: address.name,
    version: versionOf(session),
    sharedAs: address.layer.sharedAs,
    storage: session.witness?.storage,
    clearedAt,
    isWriting: isWriting(session),
    absence,
  }
  try {
    session.send?.(Object.assign(envelope, body))
  } catch (cause) {
    session.link.report('sync', cause)
  }
}

export function hello(session: Session, isFirst?: boolean): void {
  const { replica, isBlank } = session
  post(session, { kind: 'hello', tips: replica.log.tips.map(headingOf), isFirst, isBlank })
}

/** Has the record looked at once the tabs are calm. */
export function suspect(session: Session): void {
  session.isSuspect = true
  session.calm ??= 0
  session.wake()
}

export function createSession(
  parts: Pick<Session, 'link' | 'address' | 'draft' | 'wake'>,
): Session {
  const id = newStamp(true)
  const replica = createReplica(id, parts.draft.floor, {
    mergesWrites: !!parts.address.layer.sharedAs,
    publish: (news) => post(session, { kind: 'news', news }),
    // Later, since `onError` may set the state while a repair is being worked out.
    conflict: (paths) => void Promise.resolve().then(() => parts.link.report('conflict', paths)),
    hasLeft: (tab) => !!session.tabs.get(tab)?.absence,
    isGuessing: (edit) => session.guesses.some(({ foundAt }) => foundAt < edit.id),
  })
  const session: Session = {
    ...parts,
    id,
    replica,
    head: replica.log.head,
    tabs: new Map(),
    unknown: new Map(),
    rewrites: 0,
    hasSeenRecord: parts.address.layer.sharedAs !== 'localStorage',
    guesses: [],
    lastEdit: id,
  }
  return session
}
