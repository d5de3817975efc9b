// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import fc from 'fast-check'
import { createStore, useTracked } from 'stapel'
import { collection } from 'stapel/collection'
import { computed, tracked, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slices } from 'stapel/slices'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { mount } from './support.js'

afterEach(cleanup)

const ids = Array.from({ length: 200 }, (_, index) => `id-${index}`)
const table = () => collection(ids.map((id) => [id, { v: 0 }]))

describe.each([
  ['that shows its source', { showSource: true }],
  ['that hides its source', {}],
])('a selector of a collection %s', (_, options) => {
  const rowSelectors = ids.map((id) => (s) => s.rows.get(id)?.v)

  test('runs only for its own key, through edits, removals, additions and undo', () => {
    const store = createStore(tracked(undoable(() => ({ rows: table(), other: 0 }))))
    const view = mount(
      store,
      [...rowSelectors, (s) => s.rows.size, (s) => s.rows.has('new')],
      options,
    )
    expect(view.update((s) => ({ rows: s.rows.with('id-7', { v: 1 }) }))).toEqual([7])
    expect(view.update({ other: 1 })).toEqual([])
    expect(view.update((s) => ({ rows: s.rows.without('id-9') }))).toEqual([9, 200])
    expect(view.update(() => (store.history.undo(), store.getState()))).toEqual([9, 200])
    expect(view.update((s) => ({ rows: s.rows.with('new', { v: 0 }) }))).toEqual([200, 201])
    expect(view.screen().slice(7, 10)).toEqual([1, 0, 0])
    expect(view.screen().slice(200)).toEqual([201, true])
  })

  test('follows a change from a Map to a collection, and to an unrelated one', () => {
    const view = mount(
      createStore(tracked(() => ({ rows: new Map(table()) }))),
      rowSelectors,
      options,
    )
    view.update({ rows: table().with('id-1', { v: 1 }) })
    view.update((s) => ({ rows: collection([...s.rows.with('id-2', { v: 2 })].reverse()) }))
    expect(view.screen().slice(0, 4)).toEqual([0, 1, 2, 0])
  })

  test('sees a mutated row when the collection alone is set again', () => {
    const view = mount(createStore(tracked(() => ({ rows: table() }))), rowSelectors, options)
    expect(view.update(({ rows }) => (rows.get('id-3').v++, { rows }))).toEqual([3])
  })

  test('shows what the collection holds after any edits', () => {
    const keys = [...ids.slice(0, 40), NaN, 0, {}]
    const edit = fc.tuple(fc.constantFrom(...keys), fc.option(fc.nat(2)))
    const apply = (rows, [key, v]) => (v === null ? rows.without(key) : rows.with(key, { v }))
    const property = fc.property(fc.array(fc.array(edit, { maxLength: 4 })), (rounds) => {
      const store = createStore(tracked(() => ({ rows: collection() })))
      const selectors = keys.map((key) => (s) => s.rows.get(key)?.v ?? 'none')
      const view = mount(store, selectors, options)
      for (const edits of rounds) {
        view.update((s) => ({ rows: edits.reduce(apply, s.rows) }))
        expect(view.screen()).toEqual(selectors.map((selector) => selector(store.getState())))
      }
      view.unmount()
    })
    fc.assert(property, { seed: 14, numRuns: 20 })
  })
})

describe('an update of one row looks up a few keys, however many are selected:', () => {
  const edited = (rows) => rows.with('id-7', { v: 1 })
  const state = () => ({ rows: table(), other: { mutable: true } })
  test.each([
    ['alone', state, (s) => s, (s) => ({ rows: edited(s.rows) })],
    ['in a spread', state, (s) => s, (s) => ({ ...s, rows: edited(s.rows) })],
    ['under immer', immer(state), (s) => s, (s) => void (s.rows = edited(s.rows))],
    [
      'in a slice',
      slices({ part: state }),
      (s) => s.part,
      (s) => ({ part: { ...s.part, rows: edited(s.part.rows) } }),
    ],
  ])('%s', (_, config, holder, update) => {
    const store = createStore(tracked(config))
    const view = mount(
      store,
      ids.map((id) => (s) => holder(s).rows.get(id).v),
    )
    const get = vi.spyOn(Object.getPrototypeOf(table()), 'get')
    expect(view.update(update)).toEqual([7])
    expect(view.update((s) => ({ ...s, tick: 1 }))).toEqual([])
    expect(get.mock.calls.length).toBeLessThan(20)
  })
})

test('a getter and useTracked follow a collection, and ignore other keys', () => {
  const sum = vi.fn((rows) => [...rows.values()].reduce((total, row) => total + row.v, 0))
  const store = createStore(
    computed(() => ({
      rows: table(),
      get total() {
        return sum(this.rows)
      },
    })),
  )
  const shown = []
  function Summary() {
    const { rows, total } = useTracked(store)
    shown.push([rows.size, total])
    return null
  }
  render(<Summary />)
  act(() => store.setState((s) => ({ ...s, other: 1 })))
  act(() => store.setState((s) => ({ rows: s.rows.with('new', { v: 2 }) })))
  act(() => store.setState(({ rows }) => (rows.get('new').v++, { rows })))
  expect(shown).toEqual([
    [200, 0],
    [201, 2],
    [201, 3],
  ])
  expect(sum).toHaveBeenCalledTimes(3)
})
