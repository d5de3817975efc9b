import type { FullCommit } from '@stapel/core/internal'
import type { Persistence } from '../persistence.js'
import { readRecord, type Reading } from '../read-record.js'
import { isSaved } from '../replay.js'
import type { Steps } from '../steps.js'
import { layerOf } from '../storages/layer.js'
import { nothing } from '../write-queue.js'
import { persistedPart } from '../write-record.js'
import { apply, validate } from './apply.js'
import { differing, fromPart, toParts, type Parts } from './parts.js'
import { createPast } from './past.js'

// Equal to no stored value, so that the key counts as changed.
const UNKNOWN = /* @__PURE__ */ Symbol()

/** This tab's side of the record, by top-level key. */
export interface Replica {
  /** Takes the current state, less the changes made before hydration, as what is stored. */
  loaded(): void
  /** Takes `state` as stored, and returns its parts and the keys that this changes. */
  wrote(state: unknown): [parts: Parts, changed: string[]]
  /** Applies another tab's parts, except where this tab has an unsaved change. */
  take(parts: Parts): Steps
  /**
   * Reads the storage and takes what differs, of `keys` or of every stored key. With `onDoubt`, a
   * value that this tab has written over is not taken, and that is called instead.
   */
  pull(keys?: string[], reading?: Reading, onDoubt?: () => void): Steps
  /** Writes again, because another tab has overwritten `keys` with older values. */
  repair(keys: string[]): void
}

export function createReplica(persistence: Persistence): Replica {
  const { channel } = persistence
  // What this tab last read, wrote or was told. A key that differs from it is an unsaved change.
  let base: Parts = new Map()
  const changedEarly = new Set<string>()
  const past = createPast()

  const partsOf = (state: unknown): Parts => {
    try {
      return toParts(persistedPart(persistence.draft.options, state), persistence.draft)
    } catch {
      // A state that cannot be encoded is reported when it is written.
      return new Map()
    }
  }
  const assume = (key: string, part: unknown): void => {
    const { storage, name } = persistence.draft.options
    layerOf(storage!).assume?.(name, key, part)
    // The storage no longer holds this tab's last write.
    persistence.draft.text = undefined
  }

  channel.observers.add((commit) => {
    if (!persistence.early || !isSaved(commit)) return
    for (const key of differing(partsOf(commit.previous), partsOf(commit.state))) {
      changedEarly.add(key)
    }
  })

  function* take(parts: Parts): Steps {
    if (!parts.size) return
    const { options } = persistence.draft
    const changes = new Map([...parts].map(([key, part]) => [key, fromPart(part, key, options)]))
    yield* validate(persistence, changes)
    const own = partsOf(persistence.draft.state)
    for (const [key, part] of parts) {
      // An unsaved change stays, and wins when it is written.
      if (own.get(key) !== base.get(key) || own.get(key) === part) changes.delete(key)
      base.set(key, part)
      assume(key, part)
    }
    if (!changes.size) return

    // A merge may adjust a value, which is no change of this tab's. As an observer this runs
    // before any listener can answer with a real one.
    const rebase = ({ origin, state }: FullCommit<unknown>): void => {
      if (origin !== 'sync') return
      const now = partsOf(state)
      for (const key of changes.keys()) base.set(key, now.get(key))
    }
    channel.observers.add(rebase)
    try {
      apply(persistence, changes)
    } catch (error) {
      rebase({ origin: 'sync', state: channel.state } as FullCommit<unknown>)
      throw error
    } finally {
      channel.observers.delete(rebase)
    }
  }

  return {
    take,
    loaded() {
      base = partsOf(channel.state)
      changedEarly.forEach((key) => base.set(key, UNKNOWN))
    },
    wrote(state) {
      const before = base
      changedEarly.clear()
      base = toParts(state, persistence.draft)
      const changed = differing(before, base)
      for (const key of changed) past.add(key, before.get(key))
      return [base, changed]
    },
    *pull(keys, reading = {}, onDoubt) {
      const { options } = persistence.draft
      // A write under way is in `base` already, and has to be in what is read too.
      yield persistence.enqueue(nothing())
      const before = base
      const stored = yield* readRecord(options, reading)
      if (stored === undefined || options !== persistence.draft.options) return
      const parts = toParts(stored, { options, cache: new Map() })
      const changed = (keys ?? [...parts.keys()]).filter(
        (key) => parts.get(key) !== base.get(key) && before.get(key) === base.get(key),
      )
      const sure = changed.filter((key) => !onDoubt || !past.has(key, parts.get(key)))
      if (sure.length < changed.length) onDoubt!()
      yield* take(new Map(sure.map((key) => [key, parts.get(key)])))
    },
    repair(keys) {
      for (const key of keys) assume(key, UNKNOWN)
      Object.assign(persistence.draft, { dirty: true, saved: undefined, text: undefined })
      persistence.save()
    },
  }
}
