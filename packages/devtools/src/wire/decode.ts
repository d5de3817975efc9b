// The monitor answers in jsan: JSON in which `{ "$jsan": "d5" }` and the like stand for other values.
import { hasOwn, isObject, isPlainObject, loadedCollectionKind } from '@stapel/core/internal'
import { BadMessage, parseJSON } from './bad-message.js'
import { BIGINT, COLLECTION, DATE, MAP, SET } from './tags.js'
import type { Settings } from '../types.js'

export type Reviver = (key: string, value: unknown) => unknown

export const reviverOf = ({ serialize }: Settings): Reviver | undefined =>
  isObject(serialize) ? serialize.reviver : undefined

// Only a function's signature makes the trip, so it is left out.
const FUNCTION = /* @__PURE__ */ Symbol()

const PATH_PART = /\.(\w+)|\[(\d+|"(?:[^\\"]|\\.)*")\]/g

function follow(root: unknown, path: string): unknown {
  let node = root
  for (const [, name, index] of path.matchAll(PATH_PART)) {
    const key: string = name ?? JSON.parse(index!)
    node = isObject(node) && hasOwn(node, key) ? node[key] : undefined
  }
  return node
}

function fromJsan(tag: string, reviver?: Reviver): unknown {
  const text = tag.slice(1)
  const items = (): never[] => decode(parseJSON(text), reviver) as never[]
  const comma = text.indexOf(',')
  const readers: Record<string, () => unknown> = {
    d: () => new Date(Number(text)),
    e: () => Error(text),
    f: () => FUNCTION,
    g: () => Symbol.for(text),
    i: () => Infinity,
    l: () => new Set(items()),
    m: () => new Map(items()),
    n: () => NaN,
    r: () => RegExp(text.slice(comma + 1), text.slice(0, comma)),
    s: () => Symbol(text),
    u: () => undefined,
    y: () => -Infinity,
  }
  const read = readers[tag.charAt(0)]
  if (!read) throw new BadMessage(`The state has an unknown tag, "${tag}".`)
  return read()
}

/** Defined rather than assigned, so that `__proto__` is only a key. */
export const defineField = (target: object, key: string, value: unknown): object =>
  Object.defineProperty(target, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  })

interface Decoding {
  root: unknown
  reviver?: Reviver
  /** What each node has become. A container is entered before its items, which may lead back to it. */
  done: Map<unknown, unknown>
}

type Pairs = [unknown, unknown][]

const revive = ({ reviver }: Decoding, key: string, value: unknown): unknown =>
  reviver && value !== FUNCTION ? reviver(key, value) : value

function buildMap(decoding: Decoding, node: unknown, pairs: unknown[]): object {
  const map = new Map()
  decoding.done.set(node, map)
  for (const [key, value] of build(decoding, pairs) as Pairs) map.set(key, value)
  return map
}

function buildSet(decoding: Decoding, node: unknown, items: unknown[]): object {
  const set = new Set()
  decoding.done.set(node, set)
  for (const item of build(decoding, items) as unknown[]) set.add(item)
  return set
}

/** In an app that has no collections, a Map is the nearest thing. */
function buildCollection(decoding: Decoding, node: unknown, pairs: unknown[]): object {
  const map = buildMap(decoding, node, pairs) as Map<unknown, unknown>
  return loadedCollectionKind()?.from(map) ?? map
}

function buildJsan(decoding: Decoding, node: unknown, tag: string): unknown {
  if (tag[0] !== '$') return fromJsan(tag, decoding.reviver)
  // A reference may lead to itself.
  decoding.done.set(node, undefined)
  return build(decoding, follow(decoding.root, tag))
}

function buildFields(decoding: Decoding, node: object): object {
  const result = Array.isArray(node) ? Array(node.length) : {}
  decoding.done.set(node, result)
  for (const [key, child] of Object.entries(node)) {
    const value = revive(decoding, key, build(decoding, child))
    if (value !== FUNCTION) defineField(result, key, value)
  }
  return result
}

function buildObject(decoding: Decoding, node: Record<string, unknown>): unknown {
  const fields = Object.entries(node)
  const [tag, content] = fields.length === 1 ? fields[0]! : []
  if (tag === '$jsan' && typeof content === 'string') return buildJsan(decoding, node, content)
  if (tag === DATE) return new Date((content as string | null) ?? NaN)
  if (tag === BIGINT) return BigInt(content as string)
  if (Array.isArray(content)) {
    if (tag === MAP) return buildMap(decoding, node, content)
    if (tag === SET) return buildSet(decoding, node, content)
    if (tag === COLLECTION) return buildCollection(decoding, node, content)
  }
  return buildFields(decoding, node)
}

function build(decoding: Decoding, node: unknown): unknown {
  const { done } = decoding
  if (typeof node === 'function') return FUNCTION
  if (done.has(node)) return done.get(node)
  // An import arrives parsed, so it may hold real Maps and Sets.
  if (node instanceof Map) return buildMap(decoding, node, [...node])
  if (node instanceof Set) return buildSet(decoding, node, [...node])
  if (Array.isArray(node)) return buildFields(decoding, node)
  return isPlainObject(node) ? done.set(node, buildObject(decoding, node)).get(node) : node
}

/** Turns parsed JSON into values: jsan's tags and references, and the tags of the stand-ins. */
export function decode(root: unknown, reviver?: Reviver): unknown {
  const decoding: Decoding = { root, reviver, done: new Map() }
  const result = revive(decoding, '', build(decoding, root))
  return result === FUNCTION ? undefined : result
}
