// Development only. Immer hands a class instance without `immerable` to the recipe as it is, and a
// collection does the same with its rows. A change to one alters the previous state too, and renders
// nothing.
import {
  COLLECTION,
  isCollection,
  isObject,
  storeLabel,
  type CollectionKind,
} from '@stapel/core/internal'
import type { Place } from './watched-draft.js'

// Enough to see `wallet.balance = 1` and `wallet.coins.push(1)` without walking a whole scene graph.
const DEPTH = 2
const WIDTH = 100
const MAX_KEYS = 1000

// Listing the keys of a large record takes longer than the whole update, so that is done only once.
const firstKeys = /* @__PURE__ */ new WeakMap<object, string[]>()

/** The keys of `object`. For one that has been found too wide, the first of those it had then. */
function watchedKeys(object: object): string[] {
  const keys = firstKeys.get(object) ?? Object.keys(object)
  return keys.length > MAX_KEYS ? firstKeys.set(object, keys.slice(0, WIDTH)).get(object)! : keys
}

function fingerprint(value: unknown, depth: number, into: unknown[] = []): unknown[] {
  into.push(value)
  if (!isObject(value) || !depth || ArrayBuffer.isView(value)) return into
  if (value instanceof Date) into.push(+value)
  else if (value instanceof Map || value instanceof Set) into.push(value.size)
  else {
    const keys = Array.isArray(value) ? undefined : watchedKeys(value)
    const { length } = (keys ?? value) as unknown[]
    into.push(length)
    for (let index = 0; index < Math.min(length, WIDTH); index++) {
      // By its descriptor, so that no getter runs.
      fingerprint(
        Object.getOwnPropertyDescriptor(value, keys?.[index] ?? index)?.value,
        depth - 1,
        into,
      )
    }
  }
  return into
}

const keyText = (key: unknown): string => (isObject(key) ? '*' : String(key))

const pathOf = (place: Place | undefined): string =>
  place ? `${pathOf(place.above)}.${keyText(place.key)}` : 'state'

interface Note {
  before: unknown[]
  /** What the object is and how to change it instead. */
  explain(): string
}

/** The objects that one run of a recipe could mutate in place. */
export class Undrafted {
  private readonly notes = new Map<object, Note>()
  private hooked?: { kind: CollectionKind; outer: CollectionKind['reader'] }

  /** Notes what `value` holds as the recipe first gets hold of it. */
  add(value: object, place: Place | undefined): void {
    if (isCollection(value)) return this.followRows(value[COLLECTION])
    this.note(
      value,
      () =>
        `the ${value.constructor?.name} instance at ${pathOf(place)} in place, because immer cannot draft it. Add [immerable] = true to the class, or assign a new instance.`,
    )
  }

  /** Stops listening, and warns of the first object that has changed. */
  finish(storeName: string | undefined): void {
    if (this.hooked) this.hooked.kind.reader = this.hooked.outer
    for (const [value, { before, explain }] of this.notes) {
      if (fingerprint(value, DEPTH).every((part, index) => Object.is(part, before[index]))) continue
      return console.warn(
        `[stapel/immer] An update of ${storeLabel(storeName)} mutated ${explain()}`,
      )
    }
  }

  private note(value: object, explain: () => string): void {
    if (!this.notes.has(value))
      this.notes.set(value, { before: fingerprint(value, DEPTH), explain })
  }

  private followRows(kind: CollectionKind): void {
    this.hooked ??= { kind, outer: kind.reader }
    kind.reader = (key, row) => {
      if (!isObject(row)) return
      this.note(
        row,
        () =>
          `the row "${keyText(key)}" of a collection in place, because its rows are no drafts. Write draft.rows = draft.rows.with(key, { ...row, done: true }).`,
      )
    }
  }
}
