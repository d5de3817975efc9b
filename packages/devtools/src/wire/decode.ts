// The monitor answers in jsan: JSON in which `{ "$jsan": "d5" }` and the like stand for other values.
import { hasOwn, isObject, isPlainObject } from '@stapel/core/internal'
import { BIGINT, DATE, MAP, SET } from './readable.js'
import type { Settings } from '../types.js'

export type Reviver = (key: string, value: unknown) => unknown

export const reviverOf = ({ serialize }: Settings): Reviver | undefined =>
  isObject(serialize) ? serialize.reviver : undefined

// Only a function's signature makes the trip, so it is left out.
const FUNCTION = /* @__PURE__ */ Symbol()

const PATH_STEP = /\.(\w+)|\[(\d+|"(?:[^\\"]|\\.)*")\]/g

function follow(root: unknown, path: string): unknown {
  let node = root
  for (const [, name, index] of path.matchAll(PATH_STEP)) {
    const key: string = name ?? JSON.parse(index!)
    node = isObject(node) && hasOwn(node, key) ? node[key] : undefined
  }
  return node
}

function fromTag(tag: string, reviver?: Reviver): unknown {
  const text = tag.slice(1)
  const items = (): never[] => decode(JSON.parse(text), reviver) as never[]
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
  if (!read) throw Error(`The state has an unknown tag, "${tag}".`)
  return read()
}

/** Turns parsed JSON into values: jsan's tags and references, and the forms that `readable` gives. */
export function decode(root: unknown, reviver?: Reviver): unknown {
  const done = new Map<unknown, unknown>()

  const fill = (node: unknown, target: Map<unknown, unknown> | Set<unknown>, items: unknown[]) => {
    done.set(node, target)
    for (const item of build(items) as unknown[]) {
      if (target instanceof Set) target.add(item)
      else target.set(...(item as [unknown, unknown]))
    }
    return target
  }

  function build(node: unknown): unknown {
    if (typeof node === 'function') return FUNCTION
    if (done.has(node)) return done.get(node)
    // An import arrives parsed, so it may hold real collections.
    if (node instanceof Map) return fill(node, new Map(), [...node])
    if (node instanceof Set) return fill(node, new Set(), [...node])
    if (!Array.isArray(node) && !isPlainObject(node)) return node

    const entries: [string, unknown][] = Object.entries(node)
    const [tag, content] = entries.length === 1 ? entries[0]! : []
    if (tag === '$jsan' && typeof content === 'string') {
      done.set(node, undefined)
      done.set(node, content[0] === '$' ? build(follow(root, content)) : fromTag(content, reviver))
      return done.get(node)
    }
    if (tag === MAP && Array.isArray(content)) return fill(node, new Map(), content)
    if (tag === SET && Array.isArray(content)) return fill(node, new Set(), content)
    if (tag === DATE) return new Date((content as string | null) ?? NaN)
    if (tag === BIGINT) return BigInt(content as string)

    const result = Array.isArray(node) ? Array(node.length) : {}
    done.set(node, result)
    for (const [key, child] of entries) {
      const value = revive(key, build(child))
      // Defined rather than assigned, so that `__proto__` is only a key.
      const property = { value, enumerable: true, writable: true, configurable: true }
      if (value !== FUNCTION) Object.defineProperty(result, key, property)
    }
    return result
  }

  const revive = (key: string, value: unknown): unknown =>
    reviver && value !== FUNCTION ? reviver(key, value) : value

  const result = revive('', build(root))
  return result === FUNCTION ? undefined : result
}
