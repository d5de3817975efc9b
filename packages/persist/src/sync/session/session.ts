// A session is one store's part in the tabs of one record, from a hydration to the next.
import type { Address, SyncLink } from '../../lifecycle/sync-link.js'
import { createReplica, type Replica } from '../protocol/replica.js'
import { countOf, type Counts, type Delta, type Revision } from '../protocol/revision.js'
import { newStamp, type Stamp } from '../protocol/stamp.js'
import type { Draft } from '../store/draft.js'
import type { Body, Envelope, Message } from './messages.js'

/** One write to the storage. */
export interface Write {
  /** It replaces whatever it finds. */
  overwrites: boolean
  /** The stored record came to hold something other than this tab's state. */
  isMerged?: boolean
  startedAt: Stamp
  revision?: Stamp
  landedAt?: Stamp
  /** It had landed when its edit was published, so that said it all. */
  isTold?: boolean
}

/** A change that was found in the storage while no other tab was known, and the edits made since. */
export interface Guess {
  since: Stamp
  steps: { delta: Delta; author?: string }[]
  ticks: number
}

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
  /** Asks for a call of `onTick`. */
  wake(): void
  /** The tabs that were heard from, and whether each is still there. */
  tabs: Map<Stamp, boolean>
  /** The edits that other tabs have said they made. */
  promised: Counts
  /** The tabs that were asked for what this one lacks, and have not answered. */
  asked: Set<Stamp>
  /** A revision that another tab has stored, and that has not arrived. */
  unknown?: { revision: Stamp; tab: Stamp }
  /** The latest write to have started. */
  write?: Write
  /** The storage may not hold the head. `due` until a write is asked for, `asked` until it starts. */
  rewrite?: 'due' | 'asked'
  /** The storage may hold a change that no tab has told of. */
  isSuspect?: boolean
  /** Such a change waits here until every tab has said that it is not theirs. */
  inquiry?: { question: Stamp; waitsFor: Set<Stamp>; ticks: number }
  guess?: Guess
  lastEdit: Stamp
  /** When the head last moved to a revision that this tab had not written. */
  movedAt?: Stamp
  /** When this page last found that it had been frozen, so that messages may still be queued. */
  wokeAt?: Stamp
  clearedAt?: Stamp
  /** The record was found missing, so the state must not be handed to a tab that opens now. */
  isEmptied?: boolean
  isAway: boolean
  owesHello?: boolean
  isCached?: boolean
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

export const presentTabs = ({ tabs }: Session): Stamp[] =>
  [...tabs.keys()].filter((tab) => tabs.get(tab))

/** False once the store has left the record, or saves beside it. */
export const isLive = (session: Session): boolean => !session.isEnded && !!session.link.address()

export function post(session: Session, body: Body): void {
  const { id, replica, address, clearedAt, isAway } = session
  const envelope: Envelope = {
    port: id,
    from: replica.id,
    lineage: replica.log.lineage,
    edits: countOf(replica.log.head.counts, replica.id),
    sentAt: newStamp(),
    name: address.name,
    version: versionOf(session),
    sharedAs: address.layer.sharedAs,
    storage: session.witness?.storage,
    clearedAt,
    isAway,
  }
  try {
    session.send?.({ ...envelope, ...body })
  } catch (cause) {
    session.link.report('sync', cause)
  }
}

export function hello(
  session: Session,
  details?: { to?: Stamp; question?: Stamp; isFirst?: boolean; wants?: Stamp },
): void {
  const { id: head, counts } = session.replica.log.head
  post(session, { kind: 'hello', head, counts, ...details })
}

/** Starts a lineage with `state`, which has just been read from the storage. */
export function startLineage(session: Session, state: unknown): void {
  session.replica = createReplica(
    state,
    {
      publish: (news) => post(session, { kind: 'news', news }),
      // Later, since `onError` may set the state while a repair is being worked out.
      conflict: (paths) =>
        void Promise.resolve().then(() => session.link.report('conflict', paths)),
      hasLeft: (tab) => session.tabs.get(tab) === false,
    },
    session.replica,
  )
  session.head = session.replica.log.head
  session.lastEdit = session.replica.id
  session.tabs = new Map()
  session.asked = new Set()
  session.promised = {}
  session.clearedAt = session.isEmptied = session.inquiry = session.rewrite = undefined
}

export function createSession(
  parts: Pick<Session, 'link' | 'address' | 'draft' | 'wake'>,
): Session {
  const session = { ...parts, id: newStamp(), isAway: false } as Session
  startLineage(session, parts.draft.floor)
  return session
}
