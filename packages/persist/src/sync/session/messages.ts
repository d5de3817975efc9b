import type { News, Whole } from '../protocol/news.js'
import type { Heading } from '../protocol/revision.js'
import type { Stamp } from '../protocol/stamp.js'
import type { Check } from '../protocol/trail.js'

/** What one tab hands to others that may lack it. */
export interface Supplies {
  whole?: Whole[]
  /** The news that goes with those, which is all since `check`. */
  recent?: News[]
  check?: Check
  /** How far the sender's own trail has gaps. */
  blindUntil?: Stamp
}

export type Body =
  /** Asks every tab for what the sender lacks. */
  | { kind: 'hello'; tips: Heading[]; isFirst?: boolean; isBlank?: boolean }
  /** The answer, or a farewell. With nothing in it, it only brings the envelope. */
  | ({ kind: 'here' } & Supplies)
  | { kind: 'news'; news: News }
  /** A write has landed. It has no `revision` if the record came to hold something else. */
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
  from: Stamp
  lineage: Stamp
  /** Absent while it is still of a younger lineage. */
  head: Stamp | undefined
  /** Its last check. What it writes has every change from before then. */
  checkedAt: Stamp
  sentAt: Stamp
  name: string
  version: number
  /** What all tabs call the storage, if it has such a name. */
  sharedAs: string | undefined
  /** Otherwise, which object it is in the sender's page. */
  storage?: Stamp
  /** When `clearStorage` was called, if nothing has been changed since. */
  clearedAt: Stamp | undefined
  /** A write of the sender's has started and not landed. */
  isWriting: boolean
  /** Why the sender will not answer: it is `frozen`, or has `left` and hears nothing more. */
  absence: Absence | undefined
}

export type Absence = 'frozen' | 'left'

export type Message = Envelope & Body
