import type { News, Whole } from '../protocol/news.js'
import type { Counts } from '../protocol/revision.js'
import type { Stamp } from '../protocol/stamp.js'

/** Where the sender stands. */
export interface Position {
  head: Stamp
  counts: Counts
}

export type Body =
  /** Asks one tab, or all, for what the sender lacks: the head, or the revision it `wants`. */
  | ({ kind: 'hello'; to?: Stamp; question?: Stamp; isFirst?: boolean; wants?: Stamp } & Position)
  /** The answer. Unasked, it only brings the envelope. */
  | { kind: 'here'; question?: Stamp; whole?: Whole; wants?: Stamp }
  | { kind: 'news'; news: News }
  /** A write has landed. It has no `revision` if it was merged with what it found. */
  | { kind: 'wrote'; revision: Stamp | undefined }
  | Proof

/** How tabs find out whether they share a storage that has no name. */
export type Proof =
  /** What the sender has stored, or with `isGone`, removed. */
  | { kind: 'claim'; print: number; isMarked?: boolean; isGone?: boolean }
  | { kind: 'doubt'; to: Stamp }
  | { kind: 'shared'; ports: Stamp[] }

export interface Envelope {
  /** The sender's session. */
  port: Stamp
  /** The sender's replica, which is new each time that it starts over from the storage. */
  from: Stamp
  lineage: Stamp
  /** How many edits it has published. */
  edits: number
  sentAt: Stamp
  name: string
  version: number
  /** What all tabs call the storage, if it has such a name. */
  sharedAs: string | undefined
  /** Otherwise, which object it is in the sender's page. */
  storage?: Stamp
  /** When `clearStorage` was called, if nothing has been changed since. */
  clearedAt: Stamp | undefined
  /** The sender is closing or frozen. */
  isAway: boolean
}

export type Message = Envelope & Body
