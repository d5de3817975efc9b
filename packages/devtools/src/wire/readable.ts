// Gives each value that JSON would spoil a stand-in with a readable JSON form. A state that holds
// one is sent as a view, which makes the stand-ins as the extension reads it. So nothing is made for
// an entry that the extension drops, and data that was changed in place shows as it is now.
import { isCollection, isObject, isPlainObject } from '@stapel/core/internal'
import { isOpen, isRecord, leadsToTag, type Findings } from './survey.js'
import { BIGINT, COLLECTION, DATE, MAP, SET } from './tags.js'

type Show = (value: unknown) => unknown

/** What each object is shown as within one message, so that a cycle is still a cycle. */
type Shown = Map<unknown, unknown>

/** With `serialize`, the extension goes by the class of a stand-in, and otherwise by its JSON. */
const withJSON = <T extends object>(standIn: T, json: object): T =>
  Object.defineProperty(standIn, 'toJSON', { value: () => json })

class TaggedDate extends Date {
  override toJSON(): string {
    return { [DATE]: super.toJSON() } as never
  }
}

/** Inside a view, where the extension is reading already, a copy is the faster. */
function copyOf(source: Record<string, unknown>, show: Show, shown: Shown): object {
  const copy = (Array.isArray(source) ? [...source] : { ...source }) as Record<string, unknown>
  shown.set(source, copy)
  for (const key of Array.isArray(copy) ? copy.keys() : Object.keys(copy))
    copy[key] = show(copy[key])
  return copy
}

function viewOf(source: Record<PropertyKey, unknown>, show: Show): object {
  // A proxy may not misreport a frozen target, so the target is an empty one.
  const isArray = Array.isArray(source)
  return new Proxy(isArray ? [] : Object.create(Object.getPrototypeOf(source)), {
    get: (_, key) => show(source[key]),
    has: (_, key) => key in source,
    ownKeys: () => Reflect.ownKeys(source),
    getOwnPropertyDescriptor(_, key) {
      if (isArray && key === 'length') return { value: source.length, writable: true }
      const own = Object.getOwnPropertyDescriptor(source, key)
      return own && { enumerable: own.enumerable, configurable: true, get: () => show(source[key]) }
    },
  })
}

function showMap(source: Map<unknown, unknown>, show: Show, shown: Shown): object {
  const entries: [unknown, unknown][] = []
  const standIn = withJSON(new Map(), { [MAP]: entries })
  shown.set(source, standIn)
  for (const [key, value] of source) entries.push([show(key), show(value)])
  for (const [key, value] of entries) standIn.set(key, value)
  return standIn
}

function showSet(source: Set<unknown>, show: Show, shown: Shown): object {
  const items: unknown[] = []
  const standIn = withJSON(new Set(), { [SET]: items })
  shown.set(source, standIn)
  for (const item of source) items.push(show(item))
  for (const item of items) standIn.add(item)
  return standIn
}

function showCollection(source: ReadonlyMap<unknown, unknown>, show: Show): object {
  let entries: unknown[] | undefined
  return {
    get [COLLECTION]() {
      return (entries ??= Array.from(source, (entry) => entry.map((part) => show(part))))
    },
  }
}

/**
 * Shows the values of one message. With `apart`, the items of a Map or Set share no object with the
 * outside, because `serialize` garbles such references.
 */
function showMessage(root: unknown, findings: Findings, apart: boolean): unknown {
  const outside: Shown = new Map()
  const showIn = (shown: Shown): Show =>
    function show(value) {
      if (typeof value === 'bigint') return withJSON(Object(value), { [BIGINT]: String(value) })
      if (!isObject(value)) return value
      const isApart = shown !== outside
      if (!leadsToTag(findings, value) && !(isApart && isRecord(value))) return value
      return shown.get(value) ?? standInFor(value, show, shown)
    }

  function standInFor(value: object, show: Show, shown: Shown): unknown {
    if (value instanceof Date) return new TaggedDate(+value)
    if (value instanceof Map || value instanceof Set) {
      const showItem = apart ? showIn(new Map()) : show
      if (outside.has(value)) return outside.get(value)
      return value instanceof Map
        ? showMap(value, showItem, outside)
        : showSet(value, showItem, outside)
    }
    if (isCollection(value)) return shown.set(value, showCollection(value, show)).get(value)
    if (!isOpen(value)) return value
    const isPlain = Array.isArray(value) || isPlainObject(value)
    if (isPlain && value !== root) return copyOf(value, show, shown)
    return shown.set(value, viewOf(value, show)).get(value)
  }

  return showIn(outside)(root)
}

/** Makes values ready for the extension. Plain data comes back as the same object. */
export interface Presenter {
  value<T>(value: T): T
  /** The same for the next of a series of states, at the cost of what changed. */
  state(state: unknown): unknown
  /** Has every object looked at again, in case one was changed in place. */
  forget(): void
}

export function createPresenter(apart: boolean): Presenter {
  let findings: Findings = new WeakMap()
  let previous: unknown
  const value = <T>(root: T): T => showMessage(root, findings, apart) as T
  return {
    value,
    state(state) {
      // A state that needed a view mostly still does, and a needless view does no harm.
      if (isObject(state))
        findings.set(
          state,
          findings.get(previous as object) || leadsToTag(findings, state, previous),
        )
      previous = state
      return value(state)
    },
    forget: () => void (findings = new WeakMap()),
  }
}
