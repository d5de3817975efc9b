import { ABSENT, PROBE, type Probe } from '@stapel/core/internal'
import { hasEntries, SIZE, type Kind } from '../path-index/step.js'

/** What a stand-in reports to. */
export interface Recorder {
  /** Undefined once the run is over. */
  probe(): Probe | undefined
  /** Notes a read of `key`, and returns what the selector gets for it. */
  read(key: unknown): unknown
  /** Notes that the value was used in a way that may involve all of it. */
  readAll(): void
}

const visible = (value: unknown): unknown => (value === ABSENT ? undefined : value)

const NINE = 57

/** Indexes and numeric ids reach a proxy as text, and are looked up much faster as numbers. */
export const toKey = (key: string | symbol): PropertyKey =>
  typeof key === 'string' && key.charCodeAt(0) <= NINE && String(+key >>> 0) === key ? +key : key

// `at` is left to run on the stand-in, where it reads the length and one item.
const isListMethod = (key: string | symbol): boolean =>
  key !== 'length' && key !== 'at' && key in Array.prototype

/** A proxy that behaves like `value`, which is a container. */
export function standIn(value: object, kind: Kind, recorder: Recorder): object {
  // The target is not `value`: a proxy of a frozen object may return only what that object holds.
  return new Proxy(kind === 'Array' ? [] : {}, new Traps(value, kind, recorder))
}

// A class, so that the many short-lived proxies share their traps.
class Traps implements ProxyHandler<object> {
  constructor(
    private value: object,
    private kind: Kind,
    private recorder: Recorder,
  ) {}

  private all(): object {
    this.recorder.readAll()
    return this.value
  }

  get(_: object, key: string | symbol): unknown {
    const { kind, recorder } = this
    if (key === PROBE) return recorder.probe()
    if (hasEntries(kind)) {
      if (key === 'size') return recorder.read(SIZE)
      if (key === 'has') return (entry: unknown) => recorder.read(entry) !== ABSENT
      if (key === 'get' && kind !== 'Set') return (entry: unknown) => visible(recorder.read(entry))
    } else if (kind === 'Object' || !isListMethod(key)) {
      return visible(recorder.read(toKey(key)))
    }
    // A method runs on the real thing: at full speed, and with real items for its callback.
    const member = Reflect.get(this.all(), key)
    return typeof member === 'function' && key !== 'constructor' ? member.bind(this.value) : member
  }

  has(_: object, key: string | symbol): boolean {
    if (hasEntries(this.kind)) return key in this.value
    return this.recorder.read(toKey(key)) !== ABSENT
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.all())
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    const property = Reflect.getOwnPropertyDescriptor(this.all(), key)
    // An array's length is on the target too, and has to be described as it is there.
    const fixed = Reflect.getOwnPropertyDescriptor(target, key)
    return (
      property &&
      (fixed ? { ...fixed, value: property.value } : { ...property, configurable: true })
    )
  }

  getPrototypeOf(): object | null {
    return Object.getPrototypeOf(this.value)
  }

  isExtensible(target: object): boolean {
    this.all()
    return Reflect.isExtensible(target)
  }

  // The selector has already run on the real state, so what it writes there is written.
  set(): boolean {
    this.all()
    return true
  }
}
