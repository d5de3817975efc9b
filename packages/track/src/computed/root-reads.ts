import { isPlainObject, probeOf, rootChannel, withState, type Channel } from '@stapel/core/internal'

/** What the getters of a slice read from the rest of the store. */
export interface RootReads {
  /** Runs a getter, and notes which fields of the whole state it reads. */
  record<R>(getter: () => R): R
  /** 0 until one of the noted fields has changed, then a count of such changes. */
  version(): number
  /** Looks for a change, and returns the version. */
  refresh(): number
}

/** Undefined unless `channel` belongs to a mounted slice. */
export function watchRoot(channel: Channel): RootReads | undefined {
  if (!channel.mount) return undefined
  const { store } = channel.mount
  const root = rootChannel(channel)
  const fields = new Map<PropertyKey, unknown>()
  let version = 0

  // A selector that is being probed got here unseen, and stand-ins must not end up in a result.
  function realState(): Record<PropertyKey, unknown> {
    const state = store.getState()
    return (probeOf(state)?.state ?? state) as Record<PropertyKey, unknown>
  }

  return {
    record(getter) {
      const state = realState()
      if (!isPlainObject(state)) return getter()
      const get = (_: unknown, key: PropertyKey): unknown =>
        typeof key === 'symbol' ? state[key] : fields.set(key, state[key]).get(key)
      return withState(root, new Proxy(state, { get }), getter)
    },
    version: () => version,
    refresh() {
      if (!fields.size) return version
      probeOf(root.state)?.giveUp()
      const state = realState()
      if ([...fields].some(([key, value]) => !Object.is(state?.[key], value))) {
        fields.clear()
        version++
      }
      return version
    },
  }
}
