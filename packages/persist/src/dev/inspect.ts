// Searches of the state for the development warnings. They look only at what has changed, and give
// up after a while, so that a large state is as quick in development as a small one.
import {
  ABSENT,
  changedKeys,
  childAt,
  isCollection,
  isObject,
  isPlainObject,
  keysOf,
  kindOf,
  shapeOf,
} from '@stapel/core/internal'

const MAX_VISITS = 2000
const MAX_DEPTH = 30

export interface Finding {
  path: unknown[]
  /** The same for the same fault in each row of a list, which is one mistake. */
  topic: string
  text: string
}

export const pathText = (path: unknown[]): string =>
  path.length ? `"${path.map(String).join('.')}"` : 'the state'

/** One place in the state: what it holds, what it held at the last look, and its default. */
interface Place {
  value: unknown
  before: unknown
  initial: unknown
}

const isBinary = (value: object): boolean =>
  ArrayBuffer.isView(value) || /^(ArrayBuffer|Blob|File)$/.test(kindOf(value))

/** Why the value of `place` will not come back as it is, and the way out. */
function lossAt({ value, initial }: Place, keepsBytes: boolean): string | undefined {
  if (value === undefined && initial !== undefined && typeof initial !== 'function') {
    return 'which is undefined. That is not stored, so a reload may bring its default back. Use null.'
  }
  if (!isObject(value) || shapeOf(value) || kindOf(value) === 'Date') return undefined
  if (isBinary(value)) {
    return keepsBytes
      ? undefined
      : `whose bytes (${kindOf(value)}) JSON cannot hold. Use indexedDBStorage(), or leave it out with partialize.`
  }
  return `an instance of ${value.constructor?.name || kindOf(value)}, which will come back as plain data. Leave it out with partialize, or rebuild it in merge.`
}

const at = (container: unknown, key: unknown): unknown => {
  const child = shapeOf(container) ? childAt(container as object, key) : undefined
  return child === ABSENT ? undefined : child
}

/** The keys of a container that may hold something new. A collection is not walked to find them. */
function keysToVisit(value: object, before: unknown): Iterable<unknown> {
  if (isCollection(value) && isCollection(before))
    return changedKeys(before, value).filter((key) => value.has(key))
  return isPlainObject(value) ? keysOf(value) : (value as unknown[]).keys()
}

/** The values that are new in `root` and will not come back from the storage as they are. */
export function findLosses(root: Place, keepsBytes: boolean): Finding[] {
  const found: Finding[] = []
  let visits = 0
  const visit = (place: Place, path: unknown[]): void => {
    const { value, before, initial } = place
    const text = lossAt(place, keepsBytes)
    if (text) found.push({ path, text, topic: `${String(path[0])} ${text}` })
    // An object with its own `toJSON` has been thought about.
    if (!shapeOf(value) || path.length > MAX_DEPTH || (isPlainObject(value) && value.toJSON)) return
    for (const key of keysToVisit(value as object, before)) {
      const child = { value: at(value, key), before: at(before, key), initial: at(initial, key) }
      if (child.value !== undefined && child.value === child.before) continue
      // Each top-level key gets a look, however large the one before it.
      if (!path.length) visits = 0
      if (++visits > MAX_VISITS) return
      visit(child, [...path, key])
    }
  }
  visit(root, [])
  return found
}

const MIGRATE = 'Raise version and convert it in migrate'

/** Where `state` has another kind of value than `defaults`, or lacks a nested key that they have. */
export function findMismatches(state: unknown, defaults: unknown): Finding[] {
  const found: Finding[] = []
  let visits = 0
  const visit = (value: unknown, initial: unknown, path: unknown[]): void => {
    // A default of null says nothing of what comes later, and anything may be set to null.
    if (value === initial || value === null || initial == null || ++visits > MAX_VISITS) return
    const note = (text: string): unknown =>
      found.push({ path, text, topic: `stored ${pathText(path)}` })
    if (value === undefined) {
      note(`is missing, although it has a default. ${MIGRATE}, or use merge: deepMerge.`)
    } else if (kindOf(value) !== kindOf(initial)) {
      note(
        `is of the kind ${kindOf(value)}, but its default of the kind ${kindOf(initial)}. ${MIGRATE}, or check it with schema.`,
      )
    } else if (isPlainObject(value) && isPlainObject(initial) && path.length < MAX_DEPTH) {
      for (const key of Object.keys(initial)) {
        if (typeof initial[key] !== 'function') visit(value[key], initial[key], [...path, key])
      }
    }
  }
  visit(state, defaults, [])
  return found
}
