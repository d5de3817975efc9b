import { createJSONStorage, persist } from 'stapel/middleware'
import { createMemoryStorage } from 'stapel/testing'
import { createStore } from 'stapel/vanilla'

export const record = (state, version = 0) => JSON.stringify({ state, version })

/** A storage that holds `text` under "app". With a `delay` it is asynchronous. */
export const disk = (text?, delay?) =>
  createMemoryStorage({ items: text === undefined ? {} : { app: text }, delay })

export const stored = (memory, key = 'app') => JSON.parse(memory.items.get(key)).state

export const writes = (memory) => memory.calls.filter(({ method }) => method === 'setItem')

/** A store persisted in `memory` as "app". What `onError` hears is in `store.errors`. */
export function open(memory, config, options = {}, wrap = (inner) => inner) {
  const errors = []
  const store = createStore(
    persist(wrap(typeof config === 'function' ? config : () => config), {
      name: 'app',
      storage: createJSONStorage(() => memory),
      onError: (error) => errors.push(error),
      ...options,
    }),
  )
  return Object.assign(store, { errors, codes: () => errors.map(({ code }) => code) })
}

/** Holds each call of `method` until the function that it adds to the returned list is called. */
export function gate(memory, method) {
  const waiting = []
  memory.delay = (call) =>
    call.method === method ? new Promise((resolve) => waiting.push(resolve)) : 0
  return waiting
}

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve))

/** Makes `memory` refuse a write that would take it past `limit` characters. */
export function withQuota(memory, limit) {
  memory.fault = ({ method, key, value }) =>
    method === 'setItem' &&
    [...new Map(memory.items).set(key, value).values()].join('').length > limit &&
    new DOMException('no room', 'QuotaExceededError')
  return memory
}
