import { join } from 'node:path'
import fc from 'fast-check'
import * as everything from 'stapel/middleware'
import { batch, createStore, resetStore } from 'stapel/vanilla'
import { expect, it } from 'vitest'
import { compile, errorsOf } from '../support/compiler.mjs'
import { permutations } from '../support/permutations.mjs'
import { createWorld, settled, WRAPPERS } from './stores'

const ORDERS = permutations(['persist', 'devtools', 'immer', 'logger'])

it.each(ORDERS)(
  '%s(%s(%s(%s))) hydrates, names, jumps and saves like the rest',
  async (...order) => {
    const world = createWorld({ stored: '{"state":{"n":10},"version":0}', asynchronous: true })
    const store = world.load(order, (set) => ({ n: 0, inc: () => set((draft) => void draft.n++) }))
    await settled()
    store.getState().inc()
    store.setState((draft) => void draft.n++, false, 'outside')
    await settled()
    world.jump(2)
    await settled()

    expect(world.entries).toEqual([
      ['@@INIT', { n: 0 }],
      ['persist/hydrate', { n: 10 }],
      ['inc', { n: 11 }],
      ['outside', { n: 12 }],
    ])
    expect(store.getState().n).toBe(11)
    expect(world.stored).toBe('{"state":{"n":12},"version":0}')
    expect(world.log.map(({ action, origin, changes }) => [action, origin, changes])).toEqual([
      ['persist/hydrate', 'hydration', [{ path: 'n', previous: 0, next: 10 }]],
      ['inc', 'program', [{ path: 'n', previous: 10, next: 11 }]],
      ['outside', 'program', [{ path: 'n', previous: 11, next: 12 }]],
      [
        expect.stringMatching(/^devtools\//),
        'time-travel',
        [{ path: 'n', previous: 12, next: 11 }],
      ],
    ])
  },
)

it.each(permutations(['persist', 'devtools', 'logger']))(
  '%s(%s(%s)) logs under the name given to devtools, not the storage key',
  (...order) => {
    const names = []
    const options = {
      persist: {
        name: 'cart-v2',
        storage: everything.createJSONStorage(() => createWorld({}).storage),
        skipHydration: true,
      },
      devtools: { name: 'Cart' },
      logger: { sink: ({ store }) => names.push(store) },
    }
    const config = order.reduceRight(
      (inner, name) => everything[name](inner, options[name]),
      () => ({ n: 0 }),
    )
    createStore(config).setState({ n: 1 })
    expect(names).toEqual(['Cart'])
  },
)

it('type-checks all 24 orders', () => {
  const stores = ORDERS.map((order) => {
    const config = `(set) => ({ n: 0, inc: () => set((draft) => { draft.n++ }, false, 'inc') })`
    const stacked = order.reduceRight(
      (inner, name) => `${name}(${inner}${name === 'immer' ? '' : ", { name: 'app' }"})`,
      config,
    )
    return `{
      const store = create<{ n: number; inc: () => void }>()(${stacked})
      store.setState((draft) => { draft.n++ }, false, 'outside')
      store.persist.rehydrate()
      store.devtools.cleanup()
      // @ts-expect-error n is a number
      store.setState((draft) => { draft.n = '1' })
    }`
  })
  const source = `import { create } from 'stapel'
    import { devtools, logger, persist } from 'stapel/middleware'
    import { immer } from 'stapel/middleware/immer'
    ${stores.join('\n')}`
  expect(errorsOf(compile({ [join(import.meta.dirname, 'orders.ts')]: source }))).toEqual([])
})

it('has every middleware we ship in the random stacks', () => {
  const notWrappers = [
    'createJSONStorage',
    'deepMerge',
    'indexedDBStorage',
    'migrations',
    'preloadScript',
    'redux',
    'syncTabs',
  ]
  const shipped = [...Object.keys(everything), 'immer'].filter(
    (name) => !notWrappers.includes(name),
  )
  expect(Object.keys(WRAPPERS).sort()).toEqual(shipped.sort())
})

/** What a user can do to a store, given which middleware it has. */
const STEPS = {
  action: ({ store }) => store.getState().inc(),
  outside: ({ store }, n) => store.setState({ n }, false, 'outside'),
  draft: ({ store, has }, n) => has('immer') && store.setState((draft) => draft.list.push(n)),
  remove: ({ store, has }) => has('immer') && store.setState((draft) => delete draft.spare),
  dispatch: ({ store }, by) => store.dispatch?.({ type: 'add', by }),
  batch: ({ store }, n) =>
    batch(store, () => [store.getState().inc(), store.setState({ spare: n })]),
  reset: ({ store }) => resetStore(store),
  undo: ({ store }) => store.history?.undo(),
  redo: ({ store }) => store.history?.redo(),
  rehydrate: ({ store }) => void store.persist?.rehydrate(),
  jump: ({ world, has }, n) => has('devtools') && world.jump(n % world.entries.length),
  wait: settled,
  reload: async (app) => (await settled(), app.load()),
}

async function run(order, { steps, withRedux, ...storage }) {
  const has = (name) => order.includes(name)
  const reducer = (state, { by }) => ({ ...state, n: state.n + by })
  const config = (set, get, api) => {
    const state = {
      ...(withRedux && everything.redux(reducer, {})(set, get, api)),
      n: 0,
      list: [],
      spare: 0,
      inc: () => set(({ n }) => ({ n: n + 1 })),
    }
    const twice = {
      enumerable: true,
      configurable: true,
      get() {
        return this.n * 2
      },
    }
    return has('computed') ? Object.defineProperty(state, 'twice', twice) : state
  }
  const world = createWorld(storage)
  const trace = []
  const app = {
    world,
    has,
    load() {
      app.store = world.load(order, config)
      app.store.subscribe((...states) => trace.push(JSON.stringify(states)))
    },
  }
  app.load()
  for (const [name, n] of [...steps, ['wait']]) {
    const result = STEPS[name](app, n)
    if (result instanceof Promise) await result
    const state = app.store.getState()
    if (has('computed')) expect(state.twice).toBe(state.n * 2)
    trace.push(
      JSON.stringify([name, state, app.store.getInitialState(), world.stored, world.entries]),
    )
  }
  return { trace, log: world.log, origins: world.origins }
}

it('gives the same state, bytes, entries and log for any order of any middleware', async () => {
  const twoOrders = fc
    .shuffledSubarray(Object.keys(WRAPPERS), { minLength: 2 })
    .chain((order) =>
      fc.tuple(fc.constant(order), fc.shuffledSubarray(order, { minLength: order.length })),
    )
  const scenario = fc.record({
    stored: fc.constantFrom(null, '{"state":{"n":10,"list":[1]},"version":0}'),
    asynchronous: fc.boolean(),
    withRedux: fc.boolean(),
    steps: fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(5)), {
      maxLength: 15,
      size: 'max',
    }),
  })
  const same = fc.asyncProperty(twoOrders, scenario, async ([first, second], input) => {
    expect(await run(second, input)).toEqual(await run(first, input))
  })
  await fc.assert(same, { seed: 24, numRuns: 600 })
})
