import { isObject, withState, type Channel, type Probe } from '@stapel/core/internal'
import { standIn } from './stand-in.js'
import { kindOf, step, type Kind } from '../path-index/step.js'

/** A value that a selector reached, and what it did with it. */
export interface Read {
  value: unknown
  kind: Kind
  children: Map<unknown, Read> | undefined
  /** How often the selector got hold of the value, read from it, and put it in its result. */
  fetched: number
  used: number
  returned: number
  /** The selector depends on which object this is. */
  pinned: boolean
  /** The selector may depend on anything inside. */
  whole: boolean
  /** An exact run hands out the value itself. */
  real: boolean
  /** The value comes from a getter, so it can change while its holder stays. */
  derived: boolean
}

/** A finished run on stand-ins. */
export interface Run {
  result: unknown
  /** The read that each stand-in is for. */
  standIns: Map<unknown, Read>
  /** The functions that ran, or may have, besides the selector. */
  functions: unknown[]
  /** The run threw, or made reads that were not seen. */
  failed: boolean
}

// A selector that reads more keys of one object is scanning it.
const MAX_KEYS = 64

export const newRead = (value: unknown): Read => ({
  value,
  kind: kindOf(value),
  children: undefined,
  fetched: 0,
  used: 0,
  returned: 0,
  pinned: false,
  whole: false,
  real: false,
  derived: false,
})

/**
 * Runs `selector` on stand-ins and adds what it reads to `root`. An exact run has stand-ins only
 * for objects that an earlier run just passed through, so its comparisons come out as they really do.
 */
export function runProbe(
  channel: Channel,
  selector: (state: unknown) => unknown,
  root: Read,
  exact: boolean,
): Run {
  const run: Run = { result: undefined, standIns: new Map(), functions: [], failed: false }
  const byValue = new Map<unknown, object>()
  let probe: Probe | undefined = {
    state: root.value,
    calls: (fn) => run.functions.push(fn),
    giveUp: () => (run.failed = true),
  }

  function childOf(holder: Read, key: unknown): Read {
    const known = holder.children?.get(key)
    if (known) return known
    const { kind, value } = holder
    const derived =
      kind === 'object' && !!Object.getOwnPropertyDescriptor(value, key as string)?.get
    // A getter may keep its result, so it sees only real state.
    const child = newRead(
      derived
        ? withState(channel, root.value, () => step(kind, value, key))
        : step(kind, value, key),
    )
    child.derived = derived
    if (child.kind === 'date') {
      child.pinned = child.real = true
      childOf(child, 'time')
    } else if (child.kind === 'instance' || (exact && isObject(child.value))) {
      child.whole = child.real = true
    }
    if (typeof child.value === 'function') run.functions.push(child.value)
    if ((holder.children ??= new Map()).set(key, child).size > MAX_KEYS && holder !== root) {
      holder.whole = true
    }
    return child
  }

  function handOut(read: Read): unknown {
    const { value, kind } = read
    if (!isObject(value) || read.real) return value
    read.fetched++
    let proxy = byValue.get(value)
    if (proxy) {
      // One object at two paths has one stand-in, which cannot tell by which path it was reached.
      const first = run.standIns.get(proxy)!
      if (first !== read) first.whole = read.whole = true
      return proxy
    }
    proxy = standIn(value, kind, {
      probe: () => probe,
      readAll: () => (read.whole = true),
      read(given) {
        const key = run.standIns.get(given)?.value ?? given
        if (!probe || read.whole) return step(kind, value, key)
        read.used++
        return handOut(childOf(read, key))
      },
    })
    byValue.set(value, proxy)
    run.standIns.set(proxy, read)
    return proxy
  }

  const state = handOut(root)
  try {
    run.result = withState(channel, state, () => selector(state))
  } catch {
    run.failed = true
  }
  probe = undefined
  return run
}
