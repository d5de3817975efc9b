// Finds the position of a key. A trie over the bits of its hash leads to a small Map, so keys are
// told apart exactly as a Map does it, and adding one copies only that Map and the path to it.

type Bucket = Map<unknown, number>
type Branch = KeyIndex[]
export type KeyIndex = Bucket | Branch | undefined

interface Placed {
  key: unknown
  position: number
}

const BITS = 3
const MASK = (1 << BITS) - 1
const HASH_BITS = 30
const BUCKET_SIZE = 64

const objectNumbers = /* @__PURE__ */ new WeakMap<object, number>()
let objectCount = 0

function numberOf(object: object): number {
  if (!objectNumbers.has(object)) objectNumbers.set(object, objectCount++)
  return objectNumbers.get(object)!
}

function hashText(text: string): number {
  let hash = 0
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return hash
}

function hashOf(key: unknown): number {
  let hash: number
  if (typeof key === 'string') hash = hashText(key)
  else if (typeof key === 'number' && (key | 0) === key) hash = key
  else hash = Object(key) === key ? numberOf(key as object) : hashText(String(key))
  // Spreads every bit into the low ones, which the trie reads first.
  hash = Math.imul(hash ^ (hash >>> 16), 0x45d9f3b)
  return hash ^ (hash >>> 16)
}

export function buildIndex(rows: Placed[], shift = 0): KeyIndex {
  if (rows.length <= BUCKET_SIZE || shift >= HASH_BITS) {
    const bucket: Bucket = new Map()
    for (const { key, position } of rows) bucket.set(key, position)
    return bucket.size ? bucket : undefined
  }
  const groups = Array.from({ length: MASK + 1 }, (): Placed[] => [])
  for (const row of rows) groups[(hashOf(row.key) >>> shift) & MASK]!.push(row)
  return groups.map((group) => buildIndex(group, shift + BITS))
}

export function positionIn(index: KeyIndex, key: unknown): number | undefined {
  if (Array.isArray(index)) {
    for (let hash = hashOf(key); Array.isArray(index); hash >>>= BITS) index = index[hash & MASK]
  }
  return index?.get(key)
}

/** `index` with `key` at `position`, or without it if that is undefined. Empty parts are dropped. */
export function withPosition(index: KeyIndex, key: unknown, position?: number): KeyIndex {
  const hash = hashOf(key)
  function change(node: KeyIndex, shift: number): KeyIndex {
    if (Array.isArray(node)) {
      const branch = node.slice()
      const slot = (hash >>> shift) & MASK
      branch[slot] = change(node[slot], shift + BITS)
      return branch.some(Boolean) ? branch : undefined
    }
    const rows: Placed[] = position === undefined ? [] : [{ key, position }]
    const own = node?.get(key)
    node?.forEach((position, key) => position !== own && rows.push({ key, position }))
    return buildIndex(rows, shift)
  }
  return change(index, 0)
}
