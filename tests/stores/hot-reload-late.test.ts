// What is still under way in a store when an edit replaces it.
import fc from 'fast-check'
import { disposeStore } from 'stapel'
import { computed, createJSONStorage, persist, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slices } from 'stapel/slices'
import { createMemoryStorage } from 'stapel/testing'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { moduleOf, TOOLS } from './hot-tools'

let warn, error
beforeEach(() => {
  vi.useFakeTimers()
  ;[warn, error] = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'error')]
})
afterEach(() => {
  vi.useRealTimers()
  expect([warn.mock.calls, error.mock.calls]).toEqual([[], []])
})

const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
const settle = () => vi.advanceTimersByTimeAsync(3000)

const feed = (set, get) => ({
  items: [],
  loading: false,
  add: (item) => set(({ items }) => ({ items: [...items, item] })),
  async load() {
    set({ loading: true })
    await wait(100)
    set({ items: [...get().items, 'fetched'], loading: false })
  },
})

describe.each(Object.entries(TOOLS))('under %s', (_, startTool) => {
  /** `edit` runs a module with a persisted feed again. Unless `isShared`, that makes its storage anew. */
  function persisted({ delay, isShared, items, ...options }) {
    const run = startTool()
    const record = items && { app: JSON.stringify({ state: { items }, version: 0 }) }
    const memory = createMemoryStorage({ delay, items: record })
    const edit = () => {
      const storage = createJSONStorage(() => (isShared ? memory : { ...memory }))
      const partialize = ({ items }) => ({ items })
      return run(moduleOf(persist(feed, { name: 'app', storage, partialize, ...options })))[0]
    }
    return { edit, stored: () => JSON.parse(memory.items.get('app') ?? '{}').state?.items ?? [] }
  }

  it.each([true, false])(
    'keeps a change made between two edits, before hydration (same storage: %s)',
    async (isShared) => {
      const { edit, stored } = persisted({ delay: 10, isShared, items: ['a'] })
      edit()
      await settle()
      edit().getState().add('b')
      const store = edit()
      const atHydration = store.persist.ready().then(() => store.getState().items)
      await settle()
      expect(await atHydration).toEqual(['a', 'b'])
      store.getState().add('c')
      await settle()
      expect([store.getState().items, stored()]).toEqual(Array(2).fill(['a', 'b', 'c']))
    },
  )

  it('keeps each change once and in order, however edits, reads and writes fall', async () => {
    const setUps = fc.record({
      delay: fc.constantFrom(0, 10, ({ method }) => (method === 'setItem' ? 25 : 3)),
      isShared: fc.boolean(),
      items: fc.constantFrom(undefined, ['stored']),
      debounce: fc.constantFrom(0, 50),
    })
    const schedules = fc.array(fc.constantFrom('edit', 'edit', 'add', 'add', 4, 11, 100))
    const property = fc.asyncProperty(setUps, schedules, async (setUp, steps) => {
      const { edit, stored } = persisted(setUp)
      const expected = [...(setUp.items ?? [])]
      let store = edit()
      for (const [index, step] of steps.entries()) {
        if (step === 'edit') store = edit()
        else if (step !== 'add') await vi.advanceTimersByTimeAsync(step)
        else {
          expected.push(index)
          store.getState().add(index)
        }
      }
      await settle()
      expect([store.getState().items, stored()]).toEqual([expected, expected])
      await disposeStore(store)
    })
    await fc.assert(property, { seed: 1, numRuns: 200 })
  })

  describe('an action in flight', () => {
    it.each([1, 2, 3])('ends in the store that is there after %i edits', async (edits) => {
      const run = startTool()
      let [store] = run(moduleOf(feed))
      void store.getState().load()
      for (let count = 0; count < edits; count++) [store] = run(moduleOf(undoable(feed)))
      store.getState().add('meanwhile')
      const { add, loading } = store.getState()
      await settle()
      expect(loading).toBe(true)
      expect(store.getState()).toMatchObject({
        items: ['fetched', 'meanwhile'],
        loading: false,
        add,
      })
    })

    it.each([
      [undefined, 0],
      [10, 50],
      [200, 500],
      [200, 0],
    ])('is saved once, with a delay of %s, if it starts after %i ms', async (delay, start) => {
      const { edit, stored } = persisted({ delay, items: ['a'] })
      const old = edit()
      await vi.advanceTimersByTimeAsync(start)
      old.getState().add('b')
      void old.getState().load()
      const store = edit()
      await settle()
      expect(store.getState()).toMatchObject({ items: ['a', 'b', 'fetched'], loading: false })
      expect(stored()).toEqual(['a', 'b', 'fetched'])
    })

    it('brings none of the old code along, from a slice under immer', async () => {
      const run = startTool()
      const edit = (factor) => {
        const cart = computed((set) => ({
          n: 0,
          loading: false,
          get total() {
            return this.n * factor
          },
          async load() {
            set((draft) => void (draft.loading = true))
            await wait(100)
            set((draft) => void Object.assign(draft, { n: 2, loading: false }))
          },
        }))
        return run(moduleOf(immer(slices({ cart }))))[0]
      }
      void edit(10).getState().cart.load()
      const store = edit(100)
      const { load } = store.getState().cart
      await settle()
      const { cart } = store.getState()
      expect([cart.n, cart.loading, cart.total, cart.load]).toEqual([2, false, 200, load])
    })

    it('leaves alone a value that the new store has changed, and a key that the edit removed', () => {
      const run = startTool()
      const [old] = run(moduleOf(() => ({ ticks: 0, gone: 0, other: 0 })))
      const [store] = run(moduleOf(() => ({ ticks: 0, other: 0 })))
      store.setState({ ticks: 5 })
      old.setState({ ticks: 1, gone: 1, other: 1 })
      expect(store.getState()).toEqual({ ticks: 5, other: 1 })
    })
  })
})
