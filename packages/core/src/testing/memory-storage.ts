/** One call of a memory storage. */
export interface StorageCall {
  /** The method that was called. */
  method: 'getItem' | 'setItem' | 'removeItem'
  /** The key it was called with. */
  key: string
  /** The text given to `setItem`. */
  value?: string
}

/** The options of `createMemoryStorage`. */
export interface MemoryStorageOptions {
  /** What the storage holds at first. */
  items?: Record<string, string>
  /**
   * Makes calls asynchronous: milliseconds to wait, or a function that gives each call its
   * milliseconds, a promise to wait for, or `undefined` to answer synchronously.
   */
  delay?: number | ((call: StorageCall) => number | PromiseLike<unknown> | undefined)
  /** Returns the error that a call fails with, or nothing to let it through. */
  fault?: (call: StorageCall) => unknown
}

/** A storage for tests. `delay` and `fault` may be assigned at any time. */
export interface MemoryStorage extends Pick<MemoryStorageOptions, 'delay' | 'fault'> {
  getItem(key: string): string | null | Promise<string | null>
  setItem(key: string, value: string): void | Promise<void>
  removeItem(key: string): void | Promise<void>
  /** The stored text by key. Reading or changing it meets no delay and no fault. */
  readonly items: Map<string, string>
  /** Every call so far, oldest first, failed ones too. */
  readonly calls: StorageCall[]
  /** Makes the next call of `method` fail. Use it twice to fail two. */
  failNext(method: StorageCall['method'], error?: unknown): void
}

/**
 * Creates a storage in memory, for `createJSONStorage`. It is synchronous like `localStorage`
 * until it has a `delay`. A delayed call takes effect when its wait ends.
 *
 * @example
 * const memory = createMemoryStorage({ delay: 50 })
 * memory.failNext('setItem', new Error('disk full'))
 * persist(config, { name: 'cart', storage: createJSONStorage(() => memory) })
 */
export function createMemoryStorage(options: MemoryStorageOptions = {}): MemoryStorage {
  const items = new Map(Object.entries(options.items ?? {}))
  const planned: Record<StorageCall['method'], unknown[]> = {
    getItem: [],
    setItem: [],
    removeItem: [],
  }

  const perform = <R>(call: StorageCall, act: () => R): R | Promise<R> => {
    storage.calls.push(call)
    const { delay, fault } = storage
    const error = planned[call.method].shift() ?? fault?.(call)
    const finish = (): R => {
      if (error) throw error
      return act()
    }
    const wait = typeof delay === 'function' ? delay(call) : delay
    if (wait === undefined) return finish()
    // No timer for zero, so that it also ends under fake timers.
    const waited =
      typeof wait === 'number' && wait > 0
        ? new Promise((resolve) => setTimeout(resolve, wait))
        : Promise.resolve(wait)
    return waited.then(finish)
  }

  const storage: MemoryStorage = {
    items,
    calls: [],
    delay: options.delay,
    fault: options.fault,
    getItem: (key) => perform({ method: 'getItem', key }, () => items.get(key) ?? null),
    setItem: (key, value) =>
      perform({ method: 'setItem', key, value }, () => void items.set(key, value)),
    removeItem: (key) => perform({ method: 'removeItem', key }, () => void items.delete(key)),
    failNext(method, error = new Error(`[stapel/testing] ${method} failed on purpose.`)) {
      if (!planned[method]) {
        throw new TypeError(
          `[stapel/testing] failNext() takes "getItem", "setItem" or "removeItem", but got "${method}".`,
        )
      }
      planned[method].push(error)
    },
  }
  return storage
}
