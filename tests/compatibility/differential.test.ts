import fc from 'fast-check'
import { expect, it, vi } from 'vitest'
import { Stapel, Zustand } from '../support/libraries'

const key = fc.constantFrom('a', 'b', 'c')
const value = fc.oneof(
  fc.nat(3),
  fc.jsonValue({ maxDepth: 2 }).filter((json) => !JSON.stringify(json).includes('__proto__')),
)
const patch = fc.dictionary(key, value, { noNullPrototype: true })
const listener = fc.nat(2)

const step = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({
      type: fc.constantFrom('merge', 'updater', 'replace', 'draft', 'same'),
      patch,
      outside: fc.boolean(),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({
      type: fc.constantFrom('subscribe', 'select', 'unsubscribe'),
      listener,
      key,
    }),
  },
  { weight: 1, arbitrary: fc.record({ type: fc.constantFrom('reload', 'rehydrate') }) },
)

const NAMES = ['persist', 'devtools', 'immer', 'subscribeWithSelector', 'handWritten']
const scenario = fc.record({
  stack: fc.shuffledSubarray(NAMES),
  options: fc.record(
    { version: fc.nat(2), partialize: fc.constant(({ a, b }) => ({ a, b })) },
    { requiredKeys: [], noNullPrototype: true },
  ),
  steps: fc.array(step, { maxLength: 30, size: 'max' }),
})

/** Everything that a program could observe while it takes the steps. */
function run(library, { stack, options, steps }) {
  const trace = []
  const note = (...event) => trace.push(JSON.stringify(event))
  const disk = new Map()
  const storage = library.createJSONStorage(() => ({
    getItem: (name) => disk.get(name) ?? null,
    setItem: (name, text) => disk.set(name, text),
    removeItem: (name) => disk.delete(name),
  }))
  const middleware = {
    ...library,
    persist: (config) => library.persist(config, { name: 'app', storage, ...options }),
    handWritten: (config) => (set, get, api) => config((...args) => set(...args), get, api),
  }

  let store, set, stops
  function load() {
    stops = []
    const config = (innerSet) => ((set = innerSet), { a: 0, b: 0 })
    store = library.createStore(stack.reduceRight((inner, name) => middleware[name](inner), config))
  }
  load()

  for (const { type, patch, outside, listener, key } of structuredClone(steps)) {
    const update = outside ? store.setState : set
    const hear = (...args) => note('heard', listener, args)
    if (type === 'merge') update(patch)
    if (type === 'updater') update((state) => ({ ...patch, count: (state.count ?? 0) + 1 }))
    if (type === 'replace') update(patch, true)
    if (type === 'same') update((state) => state)
    if (type === 'draft' && stack.includes('immer'))
      update((draft) => void Object.assign(draft, patch))
    if (type === 'subscribe') stops[listener] ??= store.subscribe(hear)
    if (type === 'select' && stack.includes('subscribeWithSelector')) {
      stops[listener] ??= store.subscribe((state) => JSON.stringify(state[key]), hear)
    }
    if (type === 'unsubscribe') stops[listener] = void stops[listener]?.()
    if (type === 'rehydrate') store.persist?.rehydrate()
    if (type === 'reload') load()
    note(type, store.getState(), store.getInitialState(), [...disk])
  }
  return trace
}

it('gives the same states, notifications and stored bytes as Zustand', () => {
  vi.stubGlobal('window', {})
  const same = fc.property(scenario, (input) => {
    expect(run(Stapel, input)).toEqual(run(Zustand, input))
  })
  fc.assert(same, { seed: 51, numRuns: 1500 })
})
