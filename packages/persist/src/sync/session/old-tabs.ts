// Tabs that still run the first release, as they do during a deploy. They use the same channel, and
// take for theirs any message with `stamps`. No data passes either way: each side only tells the
// other to look at its own storage.
import { hasFields } from '../../objects.js'
import { onForeignWrite } from './record.js'
import { versionOf, type Session } from './session.js'

export interface OldMessage {
  kind: 'wrote' | 'hello' | 'reply'
  version: number
  stamps: Map<string, string>
}

// The key under which that release keeps a state that has none.
const WHOLE = '\0'

let clock = 0

/** Over localStorage they follow `storage` events, but only until they hear a message. */
const needsMessages = ({ address }: Session): boolean => address.layer.sharedAs !== 'localStorage'

function send(session: Session, kind: OldMessage['kind'], stamps = new Map()): void {
  session.send?.({ kind, version: versionOf(session), stamps, parts: new Map(), isCourtesy: true })
}

export function greetOldTabs(session: Session): void {
  if (needsMessages(session)) send(session, 'hello')
}

/** A `reply` makes them read the keys that it names, and a `wrote` of a newer version stops them. */
export function tellOldTabs(session: Session): void {
  const { oldVersion, draft } = session
  if (oldVersion === undefined) return
  if (oldVersion < versionOf(session)) return send(session, 'wrote')
  // They cannot read what is written to IndexedDB now, but what they write there is taken in.
  if (session.address.layer.sharedAs) return
  clock = Math.max(Date.now() * 1000 + 999, clock + 1)
  const keys = hasFields(draft.floor) ? Object.keys(draft.floor) : [WHOLE]
  send(session, 'reply', new Map(keys.map((key) => [key, `${clock}`.padStart(16, '0')])))
}

export function hearOldTab(session: Session, { kind, version }: OldMessage): void {
  const isFirst = session.oldVersion === undefined
  session.oldVersion = version
  if (kind === 'wrote') onForeignWrite(session)
  else if (isFirst && session.write) tellOldTabs(session)
}
