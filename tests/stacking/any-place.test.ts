import fc from 'fast-check'
import { batch, createStore, resetStore } from 'stapel'
import {
  computed,
  createJSONStorage,
  defineMiddleware,
  logger,
  persist,
  tracked,
  undoable,
} from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slices } from 'stapel/slices'
import { createMemoryStorage } from 'stapel/testing'
import { expect, it, vi } from 'vitest'

/** Holds on to `set` and `get`, as the class instances in real states do. A reset makes a new one. */
class Client {
  #store
  constructor(set, get) {
    this.#store = { set, get }
  }
  run(operation, value) {
    operation(this.#store.set, this.#store.get, value)
  }
  toJSON() {}
}

const config = (set, get) => ({
  user: null,
  items: [],
  n: 0,
  spare: 1,
  client: new Client(set, get),
  run: (operation, value) => operation(set, get, value),
})

const EVERYWHERE = {
  merge: (set, _, n) => set({ n }),
  updater: (set, _, n) => set((state) => ({ n: state.n + n })),
  'through get': (set, get, n) => set({ items: [...get().items, n] }),
  spread: (set, get, n) => set({ ...get(), user: { id: n } }),
  replace: (set, get) => {
    const { spare, ...rest } = get()
    set(rest, true)
  },
  same: (set) => set((state) => state),
  nested: (set, _, n) =>
    set(() => {
      set({ n })
      return { user: null }
    }),
}
const MUTATING = {
  'mutate and return the state': (set, _, n) =>
    set((state) => {
      state.items.push(n)
      return state
    }),
  'mutate and set again': (set, get, n) => {
    get().items.push(n)
    set({ items: get().items })
  },
}
const DRAFTING = {
  push: (set, _, n) => set((draft) => draft.items.push(n)),
  'assign null': (set) => set((draft) => (draft.user = null)),
  'assign an object': (set, _, n) => set((draft) => (draft.user = { id: n })),
  'assign a number': (set, _, n) => set((draft) => (draft.n = n)),
  delete: (set) => set((draft) => delete draft.spare),
  sort: (set) => set((draft) => draft.items.sort()),
}
const OPERATIONS = { ...EVERYWHERE, ...MUTATING, ...DRAFTING }

const scenario = fc
  .shuffledSubarray(['persist', 'immer', 'undoable', 'logger', 'tracked', 'computed', 'counted'])
  .chain((stack) =>
    fc.record({
      stack: fc.constant(stack),
      // How many of them stand around the whole store, when the config function is in a slice.
      outside: fc.nat(stack.length),
      steps: fc.array(
        fc.record({
          name: fc.constantFrom(
            ...Object.keys({ ...EVERYWHERE, ...(stack.includes('immer') ? DRAFTING : MUTATING) }),
          ),
          value: fc.nat(3),
          by: fc.constantFrom('action', 'instance', 'outsider'),
        }),
        { maxLength: 10, size: 'max' },
      ),
    }),
  )

const data = ({ user, items, n, spare }) => structuredClone({ user, items, n, spare })

function createWorld() {
  const memory = createMemoryStorage()
  const world = { memory, sets: 0 }
  const middleware = {
    persist: (inner) => persist(inner, { name: 'app', storage: createJSONStorage(() => memory) }),
    logger: (inner) => logger(inner, { sink() {} }),
    counted: defineMiddleware(() => ({
      set:
        (next) =>
        (...args) => (world.sets++, next(...args)),
    })),
    immer,
    undoable,
    tracked,
    computed,
  }
  world.wrap = (names, inner) =>
    names.reduceRight((wrapped, name) => middleware[name](wrapped), inner)
  return world
}

/** The state and the stored state after each step, and how many sets a wrapper saw. */
function run({ stack, outside, steps }, { inSlice, inBatch, afterReset }) {
  const world = createWorld()
  const root = createStore(
    inSlice
      ? world.wrap(
          stack.slice(0, outside),
          slices({ part: world.wrap(stack.slice(outside), config) }),
        )
      : world.wrap(stack, config),
  )
  const store = inSlice ? root.slices.part : root
  if (afterReset) resetStore(afterReset === 'slice' ? store : root)
  world.sets = 0

  const stored = () => {
    const { state } = JSON.parse(world.memory.items.get('app') ?? '{}')
    return data(state?.part ?? state ?? config())
  }
  const trace = steps.map(({ name, value, by }) => {
    const step = () => {
      const state = store.getState()
      if (by === 'outsider') OPERATIONS[name](store.setState, store.getState, value)
      else (by === 'action' ? state : state.client).run(OPERATIONS[name], value)
    }
    if (inBatch) batch(store, step)
    else step()
    return { state: data(store.getState()), stored: stored() }
  })
  return { trace, sets: world.sets }
}

const place = fc.record({
  inSlice: fc.boolean(),
  inBatch: fc.boolean(),
  afterReset: fc.constantFrom(false, 'store', 'slice'),
})

it('gives the same result at the root, in a slice, in a batch and after a reset', () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const same = fc.property(scenario, place, (input, where) => {
    const expected = run(input, {})
    expect(run(input, where)).toEqual(expected)
    if (input.stack.includes('persist'))
      for (const { state, stored } of expected.trace) expect(stored).toEqual(state)
  })
  fc.assert(same, { seed: 10, numRuns: 800 })
})

it('changes nothing when, after a reset, an instance assigns null to what is null', () => {
  const store = createStore(immer(config))
  resetStore(store)
  const before = store.getState()
  before.client.run(DRAFTING['assign null'])
  expect(store.getState()).toBe(before)
})

it('saves what a slice mutated and returned, under a persist at the root', () => {
  const { wrap, memory } = createWorld()
  const store = createStore(wrap(['persist'], slices({ part: config })))
  store.getState().part.run(MUTATING['mutate and return the state'], 1)
  expect(JSON.parse(memory.items.get('app')).state.part.items).toEqual([1])
})

it('saves what the root mutated and returned, under a persist in the slice', () => {
  const { wrap, memory } = createWorld()
  const store = createStore(slices({ outer: slices({ part: wrap(['persist'], config) }) }))
  store.setState((state) => (state.outer.part.items.push(1), state))
  expect(JSON.parse(memory.items.get('app')).state.items).toEqual([1])
})
