import { isCollection, isObject, kindOf, loadedCollectionKind, TAG } from '@stapel/core/internal'
import { Refusal } from './errors.js'
import { attempt, type Fields } from './objects.js'

export { TAG }

const MAX_DEPTH = 1000

export type Transform = (this: unknown, key: string, value: unknown) => unknown

/** The kind and content of the tag that `value` needs, if it needs one. */
function tagOf(value: unknown): [kind: string, content: unknown, variant?: string] | undefined {
  const kind = kindOf(value)
  if (kind === 'Map' || kind === 'Set') return [kind, [...(value as Set<unknown>)]]
  if (kind === 'Date') return [kind, (value as Date).toJSON() ?? NaN]
  if (kind === 'BigInt' || (kind === 'Number' && !isFinite(value as number))) {
    return [kind, `${value}`]
  }
  if (!isObject(value) || !(TAG in value)) return undefined
  const rows = loadedCollectionKind()?.entriesOf(value)
  // A release that knows no collections ignores the variant, and reads the rows as a Map. Other
  // data that looks like a tag is itself tagged, as a list of entries.
  return rows ? ['Map', rows, 'collection'] : ['Object', Object.entries(value)]
}

/** The value that `tag` stands for. A tag of an unknown kind is someone's data: `value` stays. */
function fromTag([kind, content, variant]: [string, never, string?], value: unknown): unknown {
  if (kind === 'Object') return Object.fromEntries(content)
  if (kind === 'Map') return (variant && loadedCollectionKind()?.from(content)) || new Map(content)
  if (kind === 'Set') return new Set(content)
  if (kind === 'Date') return new Date(content)
  if (kind === 'BigInt') return BigInt(content)
  return kind === 'Number' ? +content : value
}

/** `value`, or what it stands for if it is a tag. */
export function untag(value: unknown): unknown {
  const tag = isObject(value) && value[TAG]
  if (!Array.isArray(tag)) return value
  const restored = attempt(() => fromTag(tag as [string, never], value))
  if (restored === undefined) throw new Refusal(`damaged ${tag[0]}`)
  return restored
}

/**
 * Whether there may be a tag in `root`. Throws on a cycle and past `limit` levels. A replacer or
 * reviver makes JSON several times slower, and this walk is what spares plain data one.
 */
function needsTags(root: unknown, limit: number): boolean {
  const found = visit(root, limit)
  if (!Array.isArray(found)) return found
  const path = new Map<object, string | number>()
  for (const [parent, key] of found) {
    if (path.has(parent)) throw new Refusal(`cycle at ${[...path.values()].join('.')}`)
    path.set(parent, key)
  }
  throw new Refusal(`over ${limit} levels deep`)
}

/** The way down to a value that is too deep. Built only on the way back from one. */
type Trail = [parent: object, key: string | number][]

// Apart from `visitObject`, so that the engine inlines it and most values cost no call.
const visit = (value: unknown, room: number): boolean | Trail =>
  typeof value === 'object'
    ? !!value && visitObject(value, room)
    : typeof value === 'number'
      ? !Number.isFinite(value)
      : typeof value === 'bigint'

function visitObject(value: object, room: number): boolean | Trail {
  if (room < 0) return []
  let found = false
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const result = visit(value[index], room - 1)
      if (result === true) found = true
      else if (result) return [[value, index], ...result]
    }
    return found
  }
  let fields = value as Fields
  if (value.constructor !== Object || fields[TAG] !== undefined || fields.toJSON) {
    if (typeof fields.toJSON === 'function') return true
    found = true
    // Own keys only, as in JSON. The inherited ones of a DOM node lead to the whole page.
    fields = (tagOf(value) ?? { ...value }) as Fields
  }
  for (const key in fields) {
    const result = visit(fields[key], room - 1)
    if (result === true) found = true
    else if (result) return [[value, key], ...result]
  }
  return found
}

export function checkLength(text: string): string {
  const MAX_LENGTH = 1e8
  if (text.length > MAX_LENGTH) throw new Refusal(`over ${MAX_LENGTH} characters`)
  return text
}

/** JSON, with tags for what it lacks. `replacer` sees each value first. */
export function encode(root: unknown, replacer?: Transform): string {
  function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
    // `toJSON` has already made a list of a collection, and a string of a Date.
    if (isCollection(this[key]) || (!replacer && kindOf(this[key]) === 'Date')) value = this[key]
    if (replacer) value = replacer.call(this, key, value)
    const tag = tagOf(value)
    return tag ? { [TAG]: tag } : value
  }
  return JSON.stringify(root, replacer || needsTags(root, MAX_DEPTH) ? replace : undefined)
}

/** Equal for values that are stored alike. Undefined for one that cannot be stored. */
export const textOf = (value: unknown): string | undefined => attempt(() => encode(value))

/** Whether two values are stored alike. */
export const isAlike = (a: unknown, b: unknown): boolean => a === b || textOf(a) === textOf(b)

/** One key as `"key":value`, or the empty string if JSON leaves it out. */
export function encodeEntry(key: string, value: unknown): string {
  if (needsTags({ [key]: value }, MAX_DEPTH)) return encode({ [key]: value }).slice(1, -1)
  // Cutting the braces off a long text would copy it.
  const text: string | undefined = JSON.stringify(value)
  return text ? `${JSON.stringify(key)}:${text}` : ''
}

/** The reverse of `encode`. `reviver` sees each value last. */
export function decode(text: string, reviver?: Transform): unknown {
  // Tags add levels, and whatever could be written has to be readable.
  const MAX_STORED_DEPTH = 3000
  const root: unknown = JSON.parse(checkLength(text))
  function revive(this: unknown, key: string, value: unknown): unknown {
    return reviver ? reviver.call(this, key, untag(value)) : untag(value)
  }
  return needsTags(root, MAX_STORED_DEPTH) || reviver ? JSON.parse(text, revive) : root
}
