// A print is what is kept of a value in order to serve, much later, as the base of a three-way
// merge. It holds hashes only, so it takes little room and keeps nothing that the user has removed.
import {
  ABSENT,
  childAt,
  childrenOf,
  containerLike,
  shapeOf,
  type Entries,
} from '@stapel/core/internal'
import { bytesOf, isBlob } from '../values/attachments.js'
import { pack } from '../values/part.js'

/** The hash of a single value, the hash of each item of a container, or a print for each key. */
export type Print = number | Float64Array | [key: string, print: Print][]

// An object with more keys than this is a table of rows, and not a structure to go into.
const MAX_KEYS = 50

/** 52 bits, since 32 would collide within a long list. */
export function hashOf(value: unknown): number {
  let [high, low] = [0x1505, 0x811c9dc5]
  const add = (code: number): void => {
    low = Math.imul(low ^ code, 0x01000193)
    high = Math.imul(high ^ code, 0x5bd1e995) ^ (high >>> 15)
  }
  const { text = '', files = [] } = pack('', value, { flat: true }) ?? {}
  for (let index = 0; index < text.length; index++) add(text.charCodeAt(index))
  for (const file of files) {
    if (isBlob(file)) add(file.size)
    else bytesOf(file)?.forEach(add)
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0)
}

/** The children of a container by their hashes. An item of a list is the same wherever it stands. */
function hashChildren(container: unknown): [hash: number, child: Entries[0]][] {
  const shape = shapeOf(container)
  const isList = shape === 'Array' || shape === 'Set'
  const children = shape ? childrenOf(container as object) : []
  return children.map((child) => [hashOf(isList ? child[1] : child), child])
}

export function printOf(value: unknown): Print {
  const shape = shapeOf(value)
  if (!shape) return hashOf(value)
  const entries = shape === 'Object' && Object.entries(value as object)
  return entries && entries.length <= MAX_KEYS
    ? entries.map(([key, child]) => [key, printOf(child)])
    : Float64Array.from(hashChildren(value), ([hash]) => hash)
}

/**
 * The printed value, put together from what two later versions still have of it. What neither has
 * is left out, so a merge takes it for something that both have added.
 */
export function recall(print: Print, ours: unknown, theirs: unknown): unknown {
  const sides = [theirs, ours].filter((side) => side !== ABSENT)
  if (typeof print === 'number') {
    const same = sides.filter((side) => hashOf(side) === print)
    return same.length ? same[0] : ABSENT
  }
  const model = sides.find(shapeOf) as object | undefined
  if (!model) return ABSENT
  if (Array.isArray(print)) {
    const at = (side: unknown, key: string): unknown =>
      shapeOf(side) === 'Object' ? childAt(side as object, key) : ABSENT
    const entries = print.map(([key, child]) => [
      key,
      recall(child, at(ours, key), at(theirs, key)),
    ])
    return Object.fromEntries(entries.filter(([, child]) => child !== ABSENT))
  }
  const children = new Map([...hashChildren(ours), ...hashChildren(theirs)])
  const kept = [...print].filter((hash) => children.has(hash)).map((hash) => children.get(hash)!)
  return containerLike(model, kept)
}

/** Whether `value` has nothing left of a long container in `print`. */
export function hasLostAll(print: Print, value: unknown): boolean {
  if (typeof print === 'number') return false
  if (!Array.isArray(print)) {
    if (print.length <= MAX_KEYS) return false
    const hashes = new Set(print)
    return !hashChildren(value).some(([hash]) => hashes.has(hash))
  }
  const isObject = shapeOf(value) === 'Object'
  return print.some(([key, child]) => hasLostAll(child, isObject && childAt(value as object, key)))
}
