import type { Persistence } from '../persistence.js'
import type { Steps } from '../steps.js'
import type { Parts } from './parts.js'
import type { Replica } from './replica.js'

/** When each key was last changed, as text that sorts by time. */
type Stamps = Map<string, string>

let clock = 0

/** Later than `previous` and than any made in this page. The random end breaks ties between tabs. */
function stampAfter(previous: string): string {
  clock = Math.max(Date.now() * 1000, clock + 1, (parseInt(previous) || 0) + 1)
  return `${String(clock).padStart(16, '0')} ${Math.random()}`
}

/** What tabs tell each other. */
export interface Message {
  /** `wrote` follows a write, `hello` asks what has changed so far, and `reply` answers that. */
  kind: 'wrote' | 'hello' | 'reply'
  version: number
  /** For every key that the sender knows to have changed. */
  stamps: Stamps
  /** The values that the write changed. A deleted key has undefined. */
  parts: Parts
}

export interface Protocol {
  hello(): void
  receive(message: Message): Steps
}

/**
 * Per top-level key, the latest change wins. A tab writes whole records, so it may overwrite a
 * change that it had not heard of yet. Its stamps show that, and a tab that has the change writes
 * again. Every write is announced, so the last one is always checked.
 */
export function createProtocol(
  persistence: Persistence,
  replica: Replica,
  post: (message: Message) => void,
): Protocol {
  const { name } = persistence.draft.options
  const stamps: Stamps = new Map()
  // Kept until a write of them has succeeded.
  const unsent = new Set<string>()
  // Keys with a stamp from a reply and a value from the storage, which may have been stale just
  // then. The tab that replied defends them.
  const secondHand = new Set<string>()

  const stampOf = (key: string, among = stamps): string => among.get(key) ?? ''
  const message = (kind: Message['kind'], parts: Parts = new Map()): Message => ({
    kind,
    version: persistence.draft.options.version ?? 0,
    stamps: new Map(stamps),
    parts,
  })

  persistence.onWrite = ({ state }, { options }) => {
    if (options.name !== name) return undefined
    const [parts, changed] = replica.wrote(state)
    for (const key of changed) {
      stamps.set(key, stampAfter(stampOf(key)))
      unsent.add(key)
      secondHand.delete(key)
    }
    const news = message('wrote', new Map([...unsent].map((key) => [key, parts.get(key)])))
    return () => {
      for (const key of news.parts.keys()) unsent.delete(key)
      post(news)
    }
  }

  return {
    hello: () => post(message('hello')),
    *receive({ kind, version, stamps: theirs, parts }) {
      if (kind === 'hello') return post(message('reply'))
      if (version !== (persistence.draft.options.version ?? 0)) {
        // An older app has overwritten the record. It stops once it hears of this write.
        if (kind === 'wrote') replica.repair([...stamps.keys()])
        return
      }
      if (kind === 'reply') {
        const unseen = [...theirs.keys()].filter((key) => stampOf(key, theirs) > stampOf(key))
        for (const key of unseen) {
          stamps.set(key, stampOf(key, theirs))
          secondHand.add(key)
        }
        // From the storage and not from that tab, whose state may have outlived a clear.
        if (unseen.length) yield* replica.pull(unseen)
        return
      }
      const missed = [...stamps.keys()].filter((key) => stampOf(key) > stampOf(key, theirs))
      const newer = new Map([...parts].filter(([key]) => !missed.includes(key)))
      for (const key of newer.keys()) {
        stamps.set(key, stampOf(key, theirs))
        secondHand.delete(key)
      }
      yield* replica.take(newer)
      const defended = missed.filter((key) => !secondHand.has(key))
      for (const key of defended) unsent.add(key)
      if (defended.length) replica.repair(defended)
    },
  }
}
