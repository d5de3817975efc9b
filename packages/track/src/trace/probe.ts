import { isObject, rootChannel, withState, type Channel, type Probe } from '@stapel/core/internal'
import { isGetter, kindOf, step, type Kind } from '../path-index/step.js'
import { standIn } from './stand-in.js'
import { noticingReads } from './store-reads.js'

/** The paths at which a selector went through all of a container. `true` marks the end of one. */
export type Scans = Map<unknown, Scans> | true

/** A value that a selector reached, and what it did with it. */
export interface Read {
  value: unknown
  kind: Kind
  children: Map<unknown, Read> | undefined
  /** How often the selector got hold of the value, read from it, and put it in its result. */
  fetched: number
  used: number
  returned: number
  /** How many objects of the result lie around it, at most. */
  depth: number
  /** The selector depends on which object this is (`value`), or may (`identity`). */
  pin: 'value' | 'identity' | undefined
  /** The selector may depend on anything inside. */
  whole: boolean
  /** `true` if that is because it goes through all of it. Otherwise, where it is expected to below. */
  scans: Scans | undefined
  /** From now on, runs hand out the value itself. */
  real: boolean
  /** The value comes from a getter, so it can change while its holder stays. */
  derived: boolean
}

// A selector that reads more keys of one object is scanning it.
const MAX_KEYS = 64

export const newRead = (value: unknown, scans?: Scans): Read => ({
  value,
  kind: kindOf(value),
  children: undefined,
  fetched: 0,
  used: 0,
  returned: 0,
  depth: 0,
  pin: undefined,
  whole: false,
  scans,
  real: false,
  derived: false,
})

function markScanned(read: Read): void {
  read.whole = read.scans = true
}

/**
 * One run of a selector on stand-ins, which adds what it reads to `root`. An exact run has stand-ins
 * only for objects that an earlier run just passed through, so its comparisons come out as they really do.
 */
export class Run implements Probe {
  readonly state: unknown
  result: unknown
  /** The run threw, or made reads that were not seen. */
  failed = false
  /** Whose `getState` it called. */
  readsOwnStore = false
  readsOtherStore = false
  /** `useShallow` stands between the selector and the component. */
  isShallow = false
  /** The functions that ran, or may have, besides the selector. */
  readonly functions: unknown[] = []
  /** The read that each stand-in is for. */
  readonly standIns: Map<unknown, Read> = new Map()
  private byValue = new Map<unknown, object>()
  /** A stand-in may outlive the run, in a closure or a cache. From then on it records nothing. */
  private isOver = false

  constructor(
    private channel: Channel,
    private root: Read,
    private exact: boolean,
  ) {
    this.state = root.value
  }

  comparesShallowly(selector: unknown): void {
    this.isShallow = true
    this.functions.push(selector)
  }

  giveUp(): void {
    this.failed = true
  }

  perform(selector: (state: unknown) => unknown): this {
    const state = this.handOut(this.root)
    const onRead = (read: Channel): void => {
      if (rootChannel(read) === this.channel) this.readsOwnStore = true
      else this.readsOtherStore = true
    }
    try {
      this.result = noticingReads(onRead, () =>
        withState(this.channel, state, () => selector(state)),
      )
    } catch {
      this.failed = true
    }
    this.isOver = true
    return this
  }

  private childOf(holder: Read, key: unknown): Read {
    const known = holder.children?.get(key)
    if (known) return known
    const child = this.readChild(holder, key)
    if (typeof child.value === 'function') this.functions.push(child.value)
    const children = (holder.children ??= new Map()).set(key, child)
    // A loop over an array asks for the length too.
    const limit = holder.kind === 'Array' && children.has('length') ? 2 : MAX_KEYS
    if (children.size > limit && holder !== this.root) markScanned(holder)
    return child
  }

  private readChild({ kind, value, scans }: Read, key: unknown): Read {
    const derived = isGetter(kind, value, key)
    const read = (): unknown => step(kind, value, key)
    // A getter may keep its result, so it sees only real state.
    const found = derived ? withState(this.channel, this.state, read) : read()
    const child = newRead(found, scans === true ? undefined : scans?.get(key))
    child.derived = derived
    if (child.kind === 'Date') {
      child.pin = 'value'
      child.real = true
      this.childOf(child, 'time')
    } else if (
      isObject(found) &&
      (child.kind === 'Instance' || this.exact || child.scans === true)
    ) {
      child.whole = child.real = true
    }
    return child
  }

  private handOut(read: Read): unknown {
    const { value } = read
    if (!isObject(value) || read.real) return value
    read.fetched++
    const proxy = this.byValue.get(value)
    if (!proxy) return this.makeStandIn(read, value)
    // One object at two paths has one stand-in, which cannot tell by which path it was reached.
    const first = this.standIns.get(proxy)!
    if (first !== read) first.whole = read.whole = true
    return proxy
  }

  private makeStandIn(read: Read, value: object): object {
    const proxy = standIn(value, read.kind, {
      probe: () => (this.isOver ? undefined : this),
      readAll: () => markScanned(read),
      read: (given) => {
        const key = this.standIns.get(given)?.value ?? given
        if (this.isOver || read.whole) return step(read.kind, value, key)
        read.used++
        return this.handOut(this.childOf(read, key))
      },
    })
    this.byValue.set(value, proxy)
    this.standIns.set(proxy, read)
    return proxy
  }
}
