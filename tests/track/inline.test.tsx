// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import { startTransition, StrictMode, Suspense, useState } from 'react'
import { createStore, useStore } from 'stapel'
import { collection } from 'stapel/collection'
import { tracked } from 'stapel/middleware'
import { useStoreWithEqualityFn } from 'stapel/traditional'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { Boundary } from './support.js'

afterEach(cleanup)

const storeOf = (state) => createStore(tracked(() => state))
const rows = () => [{ v: 0 }, { v: 0 }]
const edit = (store, id, v) => act(() => store.setState((s) => ({ rows: s.rows.with(id, { v }) })))

/** Renders `read(props)` as text, and returns a function that does so again with other props. */
function show(read, props) {
  const Reader = (props) => String(read(props))
  const { container, rerender } = render(<Reader {...props} />, { wrapper: StrictMode })
  return { text: () => container.textContent, again: (props) => rerender(<Reader {...props} />) }
}

describe.each([
  ['useStore', useStore],
  ['useStoreWithEqualityFn', useStoreWithEqualityFn],
])('an inline selector of %s', (_, useRead) => {
  const forms = [
    ['a variable', rows, (id) => (s) => s.rows[id].v],
    [
      'a field',
      rows,
      (id, props = { id }) =>
        (s) =>
          s.rows[props.id].v,
    ],
    ['a collection', () => collection(rows().entries()), (id) => (s) => s.rows.get(id)?.v],
  ]

  test.each(forms)('keeps its subscription while its keys stay: %s', (_, make, pick) => {
    const store = storeOf({ rows: make() })
    const subscribe = vi.spyOn(store, 'subscribe')
    const view = show(() => useRead(store, pick(0)), {})
    subscribe.mockClear()
    for (const v of [1, 2]) edit(store, 0, v)
    expect(view.text()).toBe('2')
    expect(subscribe).not.toHaveBeenCalled()
  })

  test.each(forms)('follows a new key whose row shows the same: %s', (_, make, pick) => {
    const store = storeOf({ rows: make() })
    const view = show(({ id }) => useRead(store, pick(id)), { id: 0 })
    view.again({ id: 1 })
    edit(store, 1, 5)
    expect(view.text()).toBe('5')
  })

  test('follows a new key below a row that is not there yet', () => {
    const store = storeOf({})
    const view = show(({ a, b }) => useRead(store, (s) => s[a]?.[b]), { a: 'x', b: 'x' })
    view.again({ a: 'y', b: 'x' })
    act(() => store.setState({ y: { x: 1 } }))
    expect(view.text()).toBe('1')
  })

  test('follows another selector, or another store, that shows the same', () => {
    const [first, second] = [1, 2].map(() => storeOf({ a: 0, b: 0 }))
    const view = show(({ store, pick }) => useRead(store, pick), { store: first, pick: (s) => s.a })
    view.again({ store: first, pick: (s) => s.b })
    act(() => first.setState({ b: 1 }))
    expect(view.text()).toBe('1')
    act(() => second.setState({ b: 1 }))
    view.again({ store: second, pick: (s) => s.b })
    act(() => second.setState({ b: 2 }))
    expect(view.text()).toBe('2')
  })

  test('shows at a render what was changed in place, and then what is set', () => {
    const store = storeOf({ rows: rows() })
    const view = show(({ id }) => useRead(store, (s) => s.rows[id].v), { id: 0 })
    store.getState().rows[0].v = 1
    view.again({ id: 0 })
    expect(view.text()).toBe('1')
    edit(store, 0, 0)
    expect(view.text()).toBe('0')
  })

  test('throws only what it throws on the real state', () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const store = storeOf({ rows: undefined })
    const Reader = ({ item }) => String(useRead(store, (s) => s.rows?.[item.id]))
    const { container, rerender } = render(<Reader item={{ id: 0 }} />, { wrapper: Boundary })
    rerender(<Reader item={undefined} />)
    expect(container.textContent).toBe('undefined')
    act(() => store.setState({ rows: [] }))
    expect(container.textContent).toBe('failed')
  })

  test.each([
    ['key', (id) => (s) => s.rows[id].v, { rows: [{ v: 7 }, { v: 0 }] }, '7'],
    ['operand', (id) => (s) => s.picked === id, { picked: 0 }, 'true'],
  ])(
    'is not replaced by one with another %s from a suspended render',
    async (_, pick, set, text) => {
      const store = storeOf({ rows: rows(), picked: -1 })
      const never = new Promise(() => {})
      let setId
      function Reader() {
        const [id, set] = useState(0)
        setId = set
        const value = useRead(store, pick(id))
        if (id) throw never
        return String(value)
      }
      const { container } = render(<Reader />, { wrapper: Suspense })
      await act(async () => startTransition(() => setId(1)))
      await act(async () => store.setState(set))
      expect(container.textContent).toBe(text)
    },
  )
})
