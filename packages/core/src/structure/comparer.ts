// Many rows may lead to one large object, or to each other. `equal` and `labelOf` go through that
// again for each row, so work that asks about every row would be quadratic. A comparer remembers
// its answers, down to those for the parts.
import { shapeOf } from './children.js'
import { matches } from './equal.js'
import { idOf, spellOut, type Label } from './list-items.js'
import type { Shortcuts } from './merge-three-way.js'
import { isObject, kindOf } from './objects.js'

export type Comparer = Required<Omit<Shortcuts, 'sharesParts'>>

/** Two values that have been compared. They count as equal until a difference is found inside. */
interface Pair {
  differs: boolean
  /** The pairs that hold this one, and so differ if it does. */
  holders: Pair[]
}

function markDifferent(pair: Pair): void {
  const pending = [pair]
  for (const next of pending) {
    next.differs = true
    for (const holder of next.holders.splice(0)) pending.push(holder)
  }
}

/**
 * Depth first, so that all work is kept when a difference ends it: the pairs that are unfinished then
 * are just those that hold the difference, and every other pair that does not lead to it is equal.
 */
function rememberingEqual(): Comparer['isEqual'] {
  const pairs = new Map<unknown, Map<unknown, Pair>>()
  return (first, second) => {
    const pending: { a: unknown; b: unknown; holder?: Pair }[] = []
    const expect = (a: unknown, b: unknown, holder?: Pair): void => {
      if (!Object.is(a, b)) pending.push({ a, b, holder })
    }
    const open = (a: unknown, b: unknown): Pair => {
      const pair: Pair = { differs: true, holders: [] }
      if (!isObject(a) || kindOf(a) !== kindOf(b)) return pair
      pairs.set(a, (pairs.get(a) ?? new Map()).set(b, pair))
      pair.differs = !matches(a, b as object, (left, right) => expect(left, right, pair))
      return pair
    }
    expect(first, second)
    while (pending.length) {
      const { a, b, holder } = pending.pop()!
      const pair = pairs.get(a)?.get(b) ?? open(a, b)
      if (holder) pair.holders.push(holder)
      if (!pair.differs) continue
      markDifferent(pair)
      return false
    }
    return true
  }
}

/** What is known of an object that has been met. */
interface Tokens {
  /** Stands for its content, once that has been gone through. */
  content?: unknown
  /** Stands for this very object, if it was met again before that. It ends the cycle. */
  own?: [number]
}

/**
 * Each string and object gets a short token, which stands for it in the JSON of what holds it. Unlike
 * in `labelOf`, an item that leads to a cycle is still matched with a shallow copy of itself.
 */
function rememberingLabel(): Label {
  const byString = new Map<string, [number]>()
  const byOutline = new Map<string, [number]>()
  const byObject = new Map<object, Tokens>()
  let count = 0
  const tokenIn = (tokens: Map<string, [number]>, text: string): [number] =>
    tokens.get(text) ?? tokens.set(text, [count++]).get(text)!

  function tokensOf(object: object): Tokens {
    let tokens = byObject.get(object)
    if (!tokens) {
      byObject.set(object, (tokens = {}))
      tokens.content = tokenOfContent(object as Record<string, unknown>)
    } else if (!('content' in tokens)) tokens.own ??= [count++]
    return tokens
  }

  function tokenOf(value: unknown): unknown {
    if (typeof value === 'string') return tokenIn(byString, value)
    if (typeof value === 'bigint') return tokenOf(spellOut('', value))
    if (!isObject(value)) return value
    const { own, content } = tokensOf(value)
    return own ?? content
  }

  function tokenOfContent(object: Record<string, unknown>): unknown {
    const json = spellOut('', typeof object.toJSON === 'function' ? object.toJSON() : object)
    if (!isObject(json)) return tokenOf(json)
    const outline = Array.isArray(json)
      ? json.map(tokenOf)
      : Object.fromEntries(Object.keys(json).map((key) => [key, tokenOf(json[key])]))
    return tokenIn(byOutline, JSON.stringify(outline))
  }

  return (item) => {
    try {
      const hasContent = shapeOf(item) || item instanceof Date
      return idOf(item) ?? (hasContent ? tokensOf(item as object).content : undefined) ?? item
    } catch {
      // It nests deeper than the call stack, or a getter threw.
      return item
    }
  }
}

/** For one piece of work, during which no data is changed in place. */
export const createComparer = (): Comparer => ({
  isEqual: rememberingEqual(),
  label: rememberingLabel(),
})
