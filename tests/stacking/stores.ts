import { createStore } from 'stapel'
import {
  combine,
  computed,
  createJSONStorage,
  defineMiddleware,
  devtools,
  logger,
  persist,
  stack,
  subscribeWithSelector,
  tracked,
  undoable,
  unstable_ssrSafe,
} from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { vi } from 'vitest'

/** Every middleware we ship that wraps a config function, set up to report to `world`. */
export const WRAPPERS = {
  persist: (config, world) =>
    persist(config, { name: 'app', storage: createJSONStorage(() => world.storage) }),
  devtools: (config) => devtools(config, { name: 'app' }),
  immer: (config) => immer(config),
  logger: (config, world) =>
    logger(config, { name: 'app', sink: ({ duration, ...record }) => world.log.push(record) }),
  undoable: (config) => undoable(config),
  tracked: (config) => tracked(config),
  computed: (config) => computed(config),
  subscribeWithSelector: (config) => subscribeWithSelector(config),
  combine: (config) => combine({}, config),
  unstable_ssrSafe: (config) => unstable_ssrSafe(config, false),
  stack: (config) => stack({ subscribeWithSelector })(config),
  defineMiddleware: (config, world) =>
    defineMiddleware(() => ({
      set:
        (next) =>
        (...args) => (world.log.push('wrapped'), next(...args)),
      onCommit: ({ origin }) => world.origins.push(origin),
    }))(config),
}

const plain = (value) => JSON.parse(JSON.stringify(value))

/** A storage, a monitor and a log, which outlive the stores that are loaded into them. */
export function createWorld({ stored = null, asynchronous }) {
  const later = (work) => (asynchronous ? Promise.resolve().then(work) : work())
  let receive
  const world = {
    stored,
    log: [],
    origins: [],
    entries: [],
    storage: {
      getItem: () => later(() => world.stored),
      setItem: (_, text) => later(() => void (world.stored = text)),
      removeItem: () => later(() => void (world.stored = null)),
    },
    load(order, config) {
      const connection = {
        init: (state) => (world.entries = [['@@INIT', plain(state)]]),
        send: (action, state) => action && world.entries.push([action.type, plain(state)]),
        subscribe: (listener) => ((receive = listener), () => {}),
        unsubscribe() {},
        error() {},
      }
      vi.stubGlobal('window', { __REDUX_DEVTOOLS_EXTENSION__: { connect: () => connection } })
      return createStore(order.reduceRight((inner, name) => WRAPPERS[name](inner, world), config))
    },
    jump(actionId) {
      const state = JSON.stringify(world.entries[actionId][1])
      receive({ type: 'DISPATCH', payload: { type: 'JUMP_TO_ACTION', actionId }, state })
    },
  }
  return world
}

/** Resolves once the storage has nothing left to do. */
export const settled = () => new Promise((resolve) => setImmediate(resolve))
