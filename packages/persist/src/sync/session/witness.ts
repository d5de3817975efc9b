// Nothing tells whether two of an app's own storages lead to the same data: they may be two users',
// or stubs on a server. So a store listens to another only once it has found that one's write in its
// own storage. Where the data alone cannot show whose write it is, the record gets a `tab` field.
import { run, type Steps } from '../../steps.js'
import type { StorageValue } from '../../types.js'
import { fingerprint } from '../data/fingerprint.js'
import { newStamp, type Stamp } from '../protocol/stamp.js'
import { snapshotPart } from '../store/view.js'
import { handle } from './inbox.js'
import type { Message } from './messages.js'
import { holdsData } from './record.js'
import { isLive, post, type Session, type Witness } from './session.js'

type Marked = StorageValue<unknown> & { tab?: Stamp }
type Claim = Extract<Message, { kind: 'claim' }>

const MAX_STRANGERS = 20
const MAX_MET = 1000
const MAX_KEPT = 200
const MAX_SHARERS = 100

const storages = /* @__PURE__ */ new WeakMap<object, Stamp>()

export function createWitness({ id, address }: Session): Witness {
  const { identity } = address.layer
  if (!storages.has(identity)) storages.set(identity, newStamp())
  return {
    storage: storages.get(identity)!,
    sharers: new Set([id]),
    met: new Set(),
    strangers: new Map(),
  }
}

export function mark({ witness, id }: Session, record: Marked): void {
  if (!witness) return
  witness.isMarked = witness.marks && witness.strangers.size > 0
  if (witness.isMarked) record.tab = id
}

/** Tells the strangers what this tab has written. */
export function claim(session: Session): void {
  const { witness, write, draft } = session
  if (!witness?.strangers.size || !write?.hasLanded) return
  post(session, { kind: 'claim', print: fingerprint(draft.floor), isMarked: witness.isMarked })
}

/** Tells the strangers that the record, which held `stored`, is gone. */
export function claimRemoval(session: Session, stored: unknown): void {
  if (!session.witness) return
  run(
    (function* () {
      // A read waits for the removal.
      yield* readQuietly(session)
      post(session, { kind: 'claim', print: fingerprint(stored), isGone: true })
    })(),
  )
}

/** Null if there is no record, and undefined if it cannot be read. */
function* readQuietly({ link }: Session): Steps<Marked | null | undefined> {
  try {
    return (yield* link.read()) ?? null
  } catch {
    return undefined
  }
}

const tellSharers = (session: Session): void =>
  post(session, { kind: 'shared', ports: [...session.witness!.sharers] })

function trust(session: Session, ports: Stamp[]): void {
  const { sharers, strangers } = session.witness!
  const added = ports.filter((port) => !sharers.has(port))
  if (!added.length) return
  for (const port of added) sharers.add(port)
  for (const port of sharers) {
    if (sharers.size > MAX_SHARERS && port !== session.id) sharers.delete(port)
  }
  tellSharers(session)
  const kept = added.flatMap((port) => strangers.get(port) ?? [])
  kept.sort((a, b) => (a.sentAt < b.sentAt ? -1 : 1))
  for (const port of added) strangers.delete(port)
  for (const message of kept) if (isLive(session)) handle(session, message)
}

function isBorneOut(session: Session, message: Claim, record: Marked | null | undefined): boolean {
  const { witness, draft, clearedAt, write } = session
  const isOwn = message.print === fingerprint(draft.floor)
  // Both loaded the same record, and it went when the other removed it.
  if (message.isGone) {
    return record === null && isOwn && !write && !clearedAt && holdsData(session, draft.floor)
  }
  // By its data a record counts only in the very same storage object, or if a mark does not last.
  const goesByData = message.storage === witness!.storage || message.isMarked
  if (!record || record.tab || isOwn || !goesByData) return false
  return message.print === fingerprint(snapshotPart(draft.view, record.state, draft.floor))
}

function* verify(session: Session, message: Message): Steps {
  const { from: port, kind } = message
  const record: Marked | null | undefined = yield* readQuietly(session)
  if (!isLive(session) || session.witness!.sharers.has(port)) return
  if (record?.tab === port || (kind === 'claim' && isBorneOut(session, message, record))) {
    trust(session, [port])
  } else if (record && kind === 'claim' && !message.isMarked && !message.isGone) {
    post(session, { kind: 'doubt', to: port })
  }
}

function meet(session: Session, message: Message): Message[] {
  const witness = session.witness!
  const { strangers } = witness
  const kept: Message[] = []
  strangers.set(message.from, kept)
  if (strangers.size > MAX_STRANGERS) strangers.delete(strangers.keys().next().value!)
  if (message.storage !== witness.storage) witness.marks = true
  if (!witness.met.has(message.from) && witness.met.size < MAX_MET) {
    witness.met.add(message.from)
    post(session, { kind: 'here' })
    claim(session)
  }
  return kept
}

function hearStranger(session: Session, message: Message): void {
  const witness = session.witness!
  const kept = witness.strangers.get(message.from) ?? meet(session, message)
  if (message.kind === 'doubt') {
    if (message.to !== session.id || witness.isMarked || !session.write) return
    witness.marks = true
    session.link.save()
  } else if (message.kind === 'claim' || message.absence) run(verify(session, message))
  if (witness.sharers.has(message.from)) handle(session, message)
  else if (kept.push(message) > MAX_KEPT) kept.splice(1, 1)
}

/** Passes on the messages of those that share the storage, and finds out who they are. */
export function screen(session: Session, message: Message): void {
  const witness = session.witness!
  const isSharer = witness.sharers.has(message.from)
  if (message.kind === 'shared') {
    if (isSharer || message.ports.includes(session.id)) trust(session, message.ports)
  } else if (isSharer) {
    // A page that was cached may have missed the word that it shares.
    if (message.kind === 'hello' && message.isFirst) tellSharers(session)
    handle(session, message)
  } else hearStranger(session, message)
}
