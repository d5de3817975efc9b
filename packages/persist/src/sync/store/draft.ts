// What this tab has changed and not published yet, and showing the result in the store.
import { isPlainObject, type Change, type FullCommit } from '@stapel/core/internal'
import type { SyncLink } from '../../lifecycle/sync-link.js'
import type { Steps } from '../../steps.js'
import type { Layer } from '../../storages/types.js'
import { rebase, type Precedents } from '../protocol/rebase.js'
import type { Delta } from '../protocol/revision.js'
import { deltaOf } from './replay.js'
import { isShown, layOver, look, revive, toPart, withIdentities, type View } from './view.js'

// Each keeps a state alive. An edit of more than this is merged, and never replayed.
export const MAX_CHANGES = 1e4

export interface Draft {
  view: View
  /** The snapshot that the unpublished changes start from. It is what the storage should hold. */
  floor: unknown
  /** `floor` with those changes. */
  wanted: unknown
  /**
   * What the store was last given. That is `wanted`, unless an asynchronous schema is at work. It is
   * `view.shown`, unless a `merge` has adjusted it or a schema has refused it.
   */
  given: unknown
  changes: Change[]
  /** How many of `changes` are in `wanted`. */
  captured: number
}

export function createDraft(link: SyncLink, layer: Layer, state: unknown): Draft {
  const view: View = { link, layer, shown: undefined, sources: {} }
  look(view, state)
  const { shown } = view
  return { view, floor: shown, wanted: shown, given: shown, changes: [], captured: 0 }
}

const replayable = (changes: Change[]): Change[] => (changes.length > MAX_CHANGES ? [] : changes)

/** Brings `wanted` up to date with the store. */
export function capture(draft: Draft): void {
  const { view, wanted } = draft
  const before = view.shown
  try {
    look(view, view.link.state())
  } catch {
    // A state that cannot be saved is reported when it is written.
    return
  }
  if (view.shown !== before) {
    const recent = replayable(draft.changes).slice(draft.captured)
    draft.wanted = rebase(deltaOf(view, before, view.shown, recent), wanted).state
    if (draft.given === wanted) draft.given = draft.wanted
  }
  if (draft.wanted === draft.floor) draft.changes = []
  draft.captured = draft.changes.length
}

/** Notes a change of the program's. Without a commit, data may have been changed in place. */
export function note(draft: Draft, commit?: FullCommit<unknown>): void {
  const { view, changes } = draft
  if (!commit) view.sources = {}
  else if (changes.length <= MAX_CHANGES) changes.push(commit)
  if (isPlainObject(commit?.update)) {
    for (const key of Object.keys(commit.update)) delete view.sources[key]
  }
  // Changes of keys that are not saved lead to no write, and must not pile up.
  if (draft.wanted === draft.floor) capture(draft)
}

/** The unpublished changes, if there are any. */
export const pendingOf = ({ view, floor, wanted, changes }: Draft): Delta | undefined =>
  wanted === floor ? undefined : deltaOf(view, floor, wanted, replayable(changes))

/** Hands over the unpublished changes, if there are any. */
export function takePending(draft: Draft): Delta | undefined {
  const delta = pendingOf(draft)
  Object.assign(draft, { floor: draft.wanted, changes: [], captured: 0 })
  return delta
}

/** Puts the unpublished changes on top of `floor`, and returns the conflicts. */
export function moveFloor(draft: Draft, floor: unknown, precedents: Precedents): string[] {
  capture(draft)
  const pending = pendingOf(draft)
  const { state, conflicts } = pending
    ? rebase(pending, floor, precedents)
    : { state: floor, conflicts: [] }
  Object.assign(draft, { floor, wanted: state })
  return conflicts
}

function commit(draft: Draft, next: unknown): void {
  const { view } = draft
  const { link } = view
  let isNoted = false
  // As an observer this runs before any listener can answer with a change of its own.
  const noteResult = (): void => {
    if (isNoted) return
    isNoted = true
    look(view, link.state(), draft.wanted)
    link.rebase(toPart(view, draft.floor, (key) => isShown(view, draft.floor, key)))
  }
  link.channel.observers.add(noteResult)
  try {
    if (next !== link.state()) link.apply(next)
  } finally {
    link.channel.observers.delete(noteResult)
    noteResult()
  }
}

/** Gives the store `wanted`, through `schema` and `merge`. Throws what they or a listener throw. */
export function* show(draft: Draft, isWanted: () => boolean): Steps {
  const { view } = draft
  const target = draft.wanted
  const keeps = (key: string): boolean => isShown(view, target, key)
  let revived: unknown
  try {
    if (target !== view.shown) revived = yield* revive(view, target, keeps)
  } finally {
    capture(draft)
    // Also after a refusal, so that the same is not tried again.
    if (draft.wanted === target) draft.given = target
  }
  if (draft.wanted !== target || !isWanted()) return
  const live = view.link.state()
  const isNew = target !== view.shown
  commit(
    draft,
    isNew ? withIdentities(live, layOver(view, live, { target, revived, keeps })) : live,
  )
}
