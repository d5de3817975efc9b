// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import { createRoot } from 'react-dom/client'
import { createStore, useStore, useTracked } from 'stapel'
import { computed, tracked } from 'stapel/middleware'
import { afterEach, describe, expect, test, vi } from 'vitest'

afterEach(cleanup)

const expectFreed = (refs) =>
  vi.waitFor(
    () => {
      globalThis.gc()
      expect(refs.filter((ref) => ref.deref()).length).toBe(0)
    },
    { timeout: 10_000 },
  )

// Not with Testing Library, which keeps its roots and through them the last props.
function mountAndUnmount(element, meanwhile = () => {}) {
  const root = createRoot(document.createElement('div'))
  act(() => root.render(element))
  act(meanwhile)
  act(() => root.unmount())
}

globalThis.IS_REACT_ACT_ENVIRONMENT = true

const Reader = ({ store, selector }) => (useStore(store, selector), null)

describe.each([
  ['plain', (config) => config],
  ['tracked', tracked],
])('a %s store', (_, middleware) => {
  const table = () => createStore(middleware(() => ({ rows: [{ v: 0 }, { v: 0 }], tick: 0 })))

  test.each([
    ['by path', () => (s) => s.rows[0].v],
    ['at every change', () => (s) => Object.keys(s).length],
  ])('frees an unmounted selector that runs %s, while others stay', async (_, makeSelector) => {
    const store = table()
    render(<Reader store={store} selector={(s) => s.rows[0].v} />)
    const refs = [1, 2, 3].map((v) => {
      const selector = makeSelector()
      mountAndUnmount(<Reader store={store} selector={selector} />, () =>
        store.setState({ rows: [{ v }] }),
      )
      return new WeakRef(selector)
    })
    // React holds on to the last tree it worked on.
    render(<Reader store={store} selector={(s) => s.tick} />)
    await expectFreed(refs)
  })

  test('frees old states while selectors that they did not reach stay mounted', async () => {
    const store = table()
    const refs = [1, 2, 3].flatMap((v) => {
      act(() => store.setState((s) => ({ rows: [s.rows[0], { v }] })))
      render(<Reader store={store} selector={(s) => s.rows[0].v} />)
      const state = store.getState()
      return [state, state.rows, state.rows[1]].map((part) => new WeakRef(part))
    })
    act(() => store.setState((s) => ({ rows: [s.rows[0]] })))
    await expectFreed(refs)
  })

  test('frees the keys that unmounted selectors looked up', async () => {
    const store = createStore(middleware(() => ({ notes: new Map() })))
    render(<Reader store={store} selector={(s) => s.notes.size} />)
    const refs = [1, 2, 3].map(() => {
      const key = {}
      mountAndUnmount(<Reader store={store} selector={(s) => s.notes.get(key)} />)
      return new WeakRef(key)
    })
    render(<Reader store={store} selector={(s) => s.notes.size} />)
    await expectFreed(refs)
  })

  test('is itself freed once its components are gone', async () => {
    const Fields = ({ store }) => useTracked(store).tick
    const refs = [1, 2].map(() => {
      const store = table()
      mountAndUnmount(<Reader store={store} selector={(s) => s.rows[0].v} />)
      mountAndUnmount(<Fields store={store} />)
      return new WeakRef(store.getState())
    })
    render(<Fields store={table()} />)
    await expectFreed(refs)
  })
})

test('computed holds the inputs of no more than the last two runs', async () => {
  const store = createStore(
    computed(() => ({
      items: [],
      get count() {
        return this.items.length
      },
    })),
  )
  const refs = [1, 2, 3, 4, 5].map((length) => {
    store.setState({ items: Array(length).fill(0) })
    expect(store.getState().count).toBe(length)
    return new WeakRef(store.getState().items)
  })
  await expectFreed(refs.slice(0, -2))
})
