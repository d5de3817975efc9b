// Entries that have no updater to run again: undo, hydration, another tab, an import.
import fc from 'fast-check'
import { channelOf, withContext } from '@stapel/core/internal'
import { createJSONStorage, persist, undoable } from 'stapel/middleware'
import { slices } from 'stapel/slices'
import { describe, expect, it } from 'vitest'
import { connected, counter } from './fake-extension.js'

const list = (set) => ({
  items: [],
  push: (item) => set(({ items }) => ({ items: [...items, item] })),
})

describe('skipping an entry before an undo', () => {
  it('takes its item out: add a, add b, undo, skip "add a"', () => {
    const { store, monitor, actions, get } = connected(undoable(list))
    actions.push('a')
    actions.push('b')
    store.history.undo()
    monitor.skip(1)
    expect(get().items).toEqual([])
    monitor.skip(1)
    expect(get().items).toEqual(['a'])
  })

  it('does so in a slice, and leaves what the history does not keep', () => {
    const partialize = ({ cart }) => ({ cart })
    const { store, monitor, actions, get } = connected(
      undoable(slices({ cart: list, counter }), { partialize }),
    )
    actions.cart.push('a')
    actions.cart.push('b')
    actions.counter.inc()
    store.history.undo()
    monitor.skip(1)
    expect([get().cart.items, get().counter.n]).toEqual([[], 1])
  })

  it('does not bring back the value that it set', () => {
    const { store, monitor, get } = connected(undoable(() => ({ title: '' })))
    store.setState({ title: 'first' })
    store.setState({ title: 'second' })
    store.history.undo()
    monitor.skip(1)
    expect(get().title).toBe('')
  })

  it('leaves the work of the entries that are neither skipped nor undone', () => {
    const commands = fc.array(fc.constantFrom(1, -1, 10, 'undo', 'undo', 'redo'), { maxLength: 14 })
    const property = fc.property(commands, fc.array(fc.nat()), (commands, picks) => {
      const { store, monitor, get } = connected(undoable(() => ({ n: 0, ids: [] })))
      const [done, updates] = [[], []]
      let undone = []
      for (const by of commands) {
        const id = monitor.rows.length
        if (by === 'undo') undone.push(...done.splice(-1))
        else if (by === 'redo') done.push(...undone.splice(-1))
        else {
          store.setState(({ n, ids }) => ({ n: n + by, ids: by > 1 ? [...ids, id] : ids }))
          done.push({ id, by })
          updates.push(id)
          undone = []
        }
        store.history[by]?.()
      }
      const skipped = new Set(updates.length ? picks.map((n) => updates[n % updates.length]) : [])
      skipped.forEach(monitor.skip)
      const left = done.filter(({ id }) => !skipped.has(id))
      expect(get()).toEqual({
        n: left.reduce((sum, { by }) => sum + by, 0),
        ids: left.filter(({ by }) => by > 1).map(({ id }) => id),
      })
    })
    fc.assert(property, { seed: 10, numRuns: 300 })
  })
})

describe('skipping an entry before', () => {
  it('a hydration keeps only what that brought', async () => {
    let stored = null
    const storage = createJSONStorage(() => ({
      getItem: () => stored,
      setItem: (_name, value) => void (stored = value),
      removeItem() {},
    }))
    const { store, monitor, actions, get } = connected(persist(list, { name: 'list', storage }))
    actions.push('a')
    stored = '{"state":{"items":["a","saved"]},"version":0}'
    await store.persist.rehydrate()
    monitor.skip(1)
    expect(get().items).toEqual(['saved'])
  })

  it.each([
    ['list', (...ids) => ids.map(([id, done]) => ({ id, done }))],
    ['record', (...ids) => Object.fromEntries(ids.map(([id, done]) => [id, { done }]))],
    ['Map', (...ids) => new Map(ids.map(([id, done]) => [id, { done }]))],
  ])("another tab's change to a %s keeps its item out, even if that edited it", (_title, rows) => {
    const { store, monitor, get } = connected(() => ({ rows: rows() }))
    store.setState({ rows: rows(['a', false]) })
    withContext(channelOf(store), { origin: 'sync' }, () =>
      store.setState({ rows: rows(['a', true], ['b', false]) }, true),
    )
    monitor.skip(1)
    expect(get().rows).toEqual(rows(['b', false]))
  })

  it('an imported entry keeps only what that changed', () => {
    class Money {
      cents = 0
    }
    const shop = (set) => ({ ...list(set), price: new Money() })
    const earlier = connected(shop)
    earlier.store.setState({ items: ['a'], price: Object.assign(new Money(), { cents: 5 }) })
    earlier.actions.push('b')
    const { monitor, get } = connected(shop)
    monitor.control('IMPORT_STATE', { nextLiftedState: earlier.monitor.export() })
    monitor.skip(1)
    expect([get().items, get().price.cents]).toEqual([['b'], 0])
  })
})
