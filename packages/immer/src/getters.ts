import { HAS_GETTERS, isObject } from '@stapel/core/internal'

/** A store or a slice, as far as the slices mounted in it go. */
export interface Host {
  slices?: Record<PropertyKey, Host>
}

const hasGetters = (
  state: unknown,
  host: Host | undefined,
): state is Record<PropertyKey, unknown> =>
  isObject(state) &&
  (HAS_GETTERS in state ||
    (!!host?.slices &&
      Object.entries(host.slices).some(([key, slice]) => hasGetters(state[key], slice))))

const drafts = /* @__PURE__ */ new WeakMap<object, unknown>()

/**
 * Immer's copy of a state lacks the getters of `computed` and the derived values of slices. Here
 * they run on the draft itself.
 */
export function withGetters(draft: unknown, base: unknown, host: Host | undefined): unknown {
  if (!isObject(draft) || draft === base || !hasGetters(base, host)) return draft
  const slices = new Map<unknown, unknown>()
  const proxy = new Proxy(draft, {
    get(_, key, receiver) {
      const getter = Object.getOwnPropertyDescriptor(base, key)?.get
      if (getter) return getter.call(receiver)
      const value = draft[key]
      const slice = host?.slices?.[key]
      if (slice && !slices.has(value)) slices.set(value, withGetters(value, base[key], slice))
      return slice ? slices.get(value) : value
    },
    set: (_, key, value) => Reflect.set(draft, key, drafts.get(value) ?? value),
  })
  drafts.set(proxy, draft)
  return proxy
}
