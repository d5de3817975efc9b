// Immer does not look inside a collection, so a draft that was put into one would still be there
// when the recipe ends and its drafts are revoked. Each is replaced by what it holds at the time.
import {
  changedKeys,
  isObject,
  shapeOf,
  storedAt,
  storedChildrenOf,
  type Entries,
} from '@stapel/core/internal'

// How every version of Immer marks a draft, and a class whose instances it treats as plain objects.
const DRAFT = /* @__PURE__ */ Symbol.for('immer-state')
const IMMERABLE = /* @__PURE__ */ Symbol.for('immer-draftable')

type Fields = Record<PropertyKey, unknown>

const isDraft = (value: unknown): value is Fields => isObject(value) && !!value[DRAFT]

const isImmerable = (value: object): boolean =>
  IMMERABLE in value || IMMERABLE in Object(value.constructor)

/** A container as it is, and an instance as a plain object of its fields. */
const contentOf = (value: object): object => (shapeOf(value) ? value : { ...value })

// A part that many rows refer to is searched once, which also ends cycles.
const searched = /* @__PURE__ */ new WeakSet<object>()

function copyOfDraft(draft: Fields): object {
  if (draft instanceof Map)
    return new Map(Array.from(draft, ([key, value]) => [key, withoutDrafts(value)]))
  if (draft instanceof Set) return new Set(Array.from(draft, withoutDrafts))
  const copy: Fields = Array.isArray(draft) ? [] : Object.create(Object.getPrototypeOf(draft))
  for (const key of Reflect.ownKeys(draft)) {
    // Unlike a read, a descriptor does not draft the child, which so keeps its identity.
    const { value, enumerable } = Object.getOwnPropertyDescriptor(draft, key)!
    const property = { value: withoutDrafts(value), enumerable, writable: true, configurable: true }
    if (enumerable) Object.defineProperty(copy, key, property)
  }
  return copy
}

/** What a draft holds now. That is the object it was made from, if it is unchanged and Immer tells. */
function snapshot(draft: Fields): unknown {
  const copy = copyOfDraft(draft)
  const { base_: base } = draft[DRAFT] as Fields
  const isUnchanged =
    isObject(base) &&
    shapeOf(copy) === shapeOf(base) &&
    !changedKeys(contentOf(base), contentOf(copy)).length
  return isUnchanged ? base : copy
}

function replaceChildren(container: object): void {
  const entries: Entries = storedChildrenOf(contentOf(container))
  if (container instanceof Set) container.clear()
  for (const [key, child] of entries) {
    const value = isDraft(child) ? snapshot(child) : child
    if (container instanceof Set) container.add(value)
    else if (container instanceof Map) container.set(key, value)
    else if (value !== child) (container as Fields)[key as string] = value
  }
}

/** Runs no getter, which may throw, or make new objects without end. */
const storedValuesOf = (object: object): unknown[] =>
  Object.keys(object).map((key) => storedAt(object, key))

/** `value` with no draft in it. Like Immer, it changes new objects in place and skips frozen ones. */
export function withoutDrafts<T>(value: T): T {
  if (!isObject(value)) return value
  if (isDraft(value)) return snapshot(value) as T
  const pending: object[] = [value]
  for (const container of pending) {
    const shape = shapeOf(container) ?? (isImmerable(container) && 'Object')
    if (!shape || Object.isFrozen(container)) continue
    const children =
      shape === 'Object' ? storedValuesOf(container) : [...(container as unknown[]).values()]
    for (const child of children) {
      if (!isObject(child) || searched.has(child) || isDraft(child)) continue
      searched.add(child)
      pending.push(child)
    }
    if (children.some(isDraft)) replaceChildren(container)
  }
  return value
}

/** A key counts by identity, so there is nothing to look for inside it. */
export const undraftedKey = (key: unknown): unknown => (isDraft(key) ? snapshot(key) : key)
