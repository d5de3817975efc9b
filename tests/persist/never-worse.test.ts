// Random records, faults, versions and early changes, run on both libraries. Wherever Zustand
// finishes hydrating or gets the latest change saved, Stapel has to.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Stapel, Zustand } from '../support/libraries'
import { record, settle } from './support'

const oops = () => {
  throw Error('oops')
}
const MIGRATES = {
  none: undefined,
  keeps: (state) => state,
  later: async (state) => state,
  nothing: () => undefined,
  throws: oops,
  rejects: async () => oops(),
}
const MERGES = { none: {}, spread: { merge: (saved, now) => ({ ...now, ...saved }) } }
const EARLY = {
  updater: (store) => store.setState(({ n }) => ({ n: n + 1 })),
  plain: (store) => store.setState({ token: 'B', list: ['b'] }),
  append: (store) => store.setState({ list: [store.getState().list, 'b'].flat() }),
  spread: (store) => store.setState({ ...store.getState(), open: true }),
  again: (store) => store.persist.rehydrate(),
}

const states = fc.constantFrom(
  { n: 5, list: ['a'], token: 'A' },
  { list: 'x'.repeat(300) },
  { n: { $stapel: ['BigInt', 'x'] } },
  {},
  null,
  undefined,
  [1],
  'text',
)
const versions = fc.constantFrom(0, 1, 2, 3, '1', '3', 'two', null, -1, 1.5)
const oneOf = (options) => fc.constantFrom(...Object.keys(options))

const scenarios = fc.record({
  text: fc.oneof(
    { weight: 4, arbitrary: fc.tuple(states, versions).map((parts) => record(...parts)) },
    fc.constantFrom(null, '', 'null', '{"state":', '{"theme":"dark"}', '"dark"', '0', '[]', 'true'),
  ),
  isAsync: fc.boolean(),
  layout: fc.constantFrom('keys', 'one slot', 'small', 'records'),
  read: fc.constantFrom(
    'works',
    'works',
    'fails until it is replaced',
    'fails if there is nothing',
  ),
  failedWrites: fc.nat(1),
  version: fc.constantFrom(0, 1, 2),
  migrate: oneOf(MIGRATES),
  merge: oneOf(MERGES),
  skipHydration: fc.boolean(),
  early: fc.array(oneOf(EARLY), { maxLength: 3 }),
})

function storageFor(library, { text, isAsync, layout, read, failedWrites }) {
  const items = new Map(text === null ? [] : [['app', text]])
  const slot = (key) => (layout === 'one slot' ? 'app' : key)
  const faults = { failedWrites }
  const answer =
    (act) =>
    (...args) =>
      isAsync ? Promise.resolve().then(() => act(...args)) : act(...args)
  const get = (key) => {
    const found = items.get(slot(key)) ?? null
    if (read === 'fails until it is replaced' && found !== null && found === text) oops()
    return read === 'fails if there is nothing' && found === null ? oops() : found
  }
  const set = (key, value) => {
    const size = [...new Map(items).set(slot(key), value).values()].join('').length
    if (faults.failedWrites-- > 0) oops()
    if (layout === 'small' && size > 450) throw Error('the disk is full')
    items.set(slot(key), value)
  }
  const removeItem = answer((key) => items.delete(slot(key)))
  const storage =
    layout === 'records'
      ? {
          getItem: answer((key) => JSON.parse(get(key))),
          setItem: answer((key, value) => set(key, JSON.stringify(value))),
          removeItem,
        }
      : library.createJSONStorage(() => ({
          getItem: answer(get),
          setItem: answer(set),
          removeItem,
        }))
  return { storage, faults }
}

/** Zustand throws a failed write at the caller, or rejects with it. */
async function survive(act) {
  try {
    await act()
  } catch {
    // The outcome shows what came of it.
  }
}

async function run(library, scenario) {
  const { storage, faults } = storageFor(library, scenario)
  const { version, migrate, merge, skipHydration } = scenario

  async function visit(early) {
    let finished = false
    const store = library.createStore(
      library.persist(() => ({ n: 0, list: [], token: null, act() {} }), {
        ...{ name: 'app', storage, version, skipHydration, migrate: MIGRATES[migrate] },
        ...MERGES[merge],
        onRehydrateStorage: () => (state) => (finished = !!state),
      }),
    )
    for (const change of early) survive(() => EARLY[change](store))
    if (skipHydration) store.persist.rehydrate()
    await settle()
    return { store, hydrated: finished && store.persist.hasHydrated() }
  }

  const first = await visit(scenario.early)
  faults.failedWrites = 0
  await survive(() => first.store.setState({ latest: true }))
  const second = await visit([])
  return {
    hydrated: first.hydrated,
    saved: !!second.store.getState().latest,
    hydratedAgain: second.hydrated,
  }
}

test('wherever Zustand hydrates and saves, so does Stapel', { timeout: 180_000 }, async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const reached = { hydrated: 0, saved: 0, hydratedAgain: 0 }
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const [theirs, ours] = [await run(Zustand, scenario), await run(Stapel, scenario)]
    // Zustand's early write destroys the record before it is read, and so it never meets the fault.
    const isFair =
      !scenario.early.some((change) => change !== 'again') ||
      (await run(Zustand, { ...scenario, early: [] })).hydrated
    for (const outcome of Object.keys(reached)) {
      if (!theirs[outcome] || (outcome === 'hydrated' && !isFair)) continue
      reached[outcome]++
      expect(ours[outcome], outcome).toBe(true)
    }
  })
  await fc.assert(property, { seed: 11, numRuns: Number(process.env.PERSIST_SCHEDULES ?? 2000) })
  expect(Math.min(...Object.values(reached))).toBeGreaterThan(500)
})
