import { channelOf, HAS_GETTERS, isObject, type Channel } from '@stapel/core/internal'

function sliceAt(channel: Channel, key: PropertyKey): Channel | undefined {
  const slice = channel.slots.children?.get(key as string)
  return slice && channelOf(slice)
}

function hasGetters(state: unknown, channel: Channel): state is Record<PropertyKey, unknown> {
  if (!isObject(state)) return false
  if (HAS_GETTERS in state) return true
  const { children } = channel.slots
  return (
    !!children && [...children].some(([key, slice]) => hasGetters(state[key], channelOf(slice)))
  )
}

const drafts = /* @__PURE__ */ new WeakMap<object, unknown>()

/**
 * Immer's copy of a state lacks the getters of `computed` and the derived values of slices. Here
 * they run on the draft itself.
 */
export function withGetters(draft: unknown, base: unknown, channel: Channel): unknown {
  if (!isObject(draft) || draft === base || !hasGetters(base, channel)) return draft
  const slices = new Map<unknown, unknown>()
  const proxy = new Proxy(draft, {
    get(_, key, receiver) {
      const getter = Object.getOwnPropertyDescriptor(base, key)?.get
      if (getter) return getter.call(receiver)
      const value = draft[key]
      const slice = sliceAt(channel, key)
      if (slice && !slices.has(value)) slices.set(value, withGetters(value, base[key], slice))
      return slice ? slices.get(value) : value
    },
    set: (_, key, value) => Reflect.set(draft, key, drafts.get(value) ?? value),
  })
  drafts.set(proxy, draft)
  return proxy
}
