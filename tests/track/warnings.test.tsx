// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import { create, createStore, useTracked } from 'stapel'
import { computed, persist, tracked } from 'stapel/middleware'
import { useShallow } from 'stapel/react/shallow'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { counting, mount, Show } from './support.js'

let warn
beforeEach(() => {
  vi.useFakeTimers()
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
})
afterEach(() => {
  cleanup()
  vi.useRealTimers()
})

const warnings = () => (vi.runAllTimers(), warn.mock.calls.map(([message]) => message))
const upTo = (length) => Array.from({ length }, (_, index) => index)
const mountAsWritten = (store, selectors) => mount(store, selectors, { showSource: true })

describe('a stale screen', () => {
  const MUTATIONS = {
    'an entry replaced': (lookup, id) => lookup.set(id, { x: 1 }),
    'an entry changed': (lookup, id) => lookup.get(id).x++,
  }
  describe.each(Object.entries(MUTATIONS))(
    'from %s in a Map, with another key set,',
    (_, mutate) => {
      test.each([3, 40, 64, 65, 2000])('is warned of with %i rows', (size) => {
        const lookup = new Map(upTo(size).map((id) => [id, { x: 0 }]))
        const view = mountAsWritten(
          createStore(tracked(() => ({ lookup, version: 0 }))),
          upTo(size).map((id) => (s) => s.lookup.get(id).x),
        )
        mutate(lookup, size - 2)
        view.update({ version: 1 })
        expect(warnings()).toEqual([expect.stringMatching(`"lookup.${size - 2}.*changed in place`)])
      })
    },
  )

  test.each([50, 1200])(
    'from a row mutated beside one replaced is warned of with %i rows',
    (size) => {
      const view = mountAsWritten(
        createStore(tracked(() => ({ rows: upTo(size).map(() => ({ v: 0 })) }))),
        upTo(size).map((id) => (s) => s.rows[id].v),
      )
      view.update(({ rows }) => (rows[30].v++, { rows: rows.with(4, { v: 1 }) }))
      expect(warnings()).toEqual([expect.stringContaining('"rows.30.v"')])
    },
  )

  test('from a module variable is warned of once, with the store and the selector', () => {
    let rate = 1
    const store = createStore(tracked(persist(() => ({ price: 1, tick: 0 }), { name: 'shop' })))
    const selectGross = (s) => s.price * rate
    render(<Show store={store} selector={selectGross} />)
    for (const tick of [1, 2]) {
      rate++
      act(() => void store.setState({ tick }))
      expect(warnings()).toEqual([
        expect.stringMatching(/stale.*"shop".*selectGross.*s\.price \* rate/),
      ])
    }
  })

  test('is looked for in a sample, which moves on until it has met every selector', () => {
    const offsets = upTo(1000).fill(0)
    const selectors = upTo(1000).map((id) => counting((s) => s.base + offsets[id]))
    const store = createStore(tracked(() => ({ base: 0, tick: 0 })))
    render(selectors.map((selector, id) => <Show key={id} store={store} selector={selector} />))
    for (const selector of selectors) selector.runs = 0
    offsets[950]++
    for (let tick = 1; tick <= 5; tick++) act(() => store.setState({ tick }))
    expect(warnings()).toEqual([])
    expect(selectors.filter(({ runs }) => runs)).toHaveLength(100)
    for (let tick = 1; tick < 10; tick++) {
      act(() => store.setState({ tick }))
      vi.runAllTimers()
    }
    expect(warnings()).toHaveLength(1)
  })
})

describe('a selector that cannot be tracked is named once, with the reason:', () => {
  const { getState: rates } = createStore(() => ({ rate: 1 }))
  const ref = { current: 1 }
  test.each([
    ['another store', (s) => s.n * rates().rate],
    ['the clock', (s) => s.n < Date.now()],
    ['a ref', (s) => s.n * ref.current],
    ['an instance of a class', (s) => s.url.host],
    ['the keys of the whole state', (s) => Object.keys(s).length],
    ['a new function', (s) => [() => s.n]],
  ])('%s', (reason, selector) => {
    const store = createStore(tracked(() => ({ n: 1, url: new URL('https://example.com') })))
    mountAsWritten(store, [selector, selector]).update({ n: 2 })
    expect(warnings()).toEqual([expect.stringContaining(reason)])
    expect(warnings()[0]).toContain(String(selector))
  })

  test('the one inside useShallow', () => {
    const useNumbers = create(tracked(() => ({ n: 1 })))
    const Keys = () => useNumbers(useShallow((s) => Object.keys(s)))
    render(<Keys />)
    expect(warnings()).toEqual([expect.stringContaining('Object.keys(s)')])
  })
})

test('nothing is said of selectors that work', () => {
  const useApp = create(
    tracked(
      computed((set) => ({
        rows: [{ v: 0 }, { v: 0 }],
        at: new Date(0),
        stamp: () => set({ at: new Date() }),
        get total() {
          return this.rows.reduce((sum, row) => sum + row.v, 0)
        },
      })),
    ),
  )
  function Reader() {
    useApp()
    useApp(() => 1)
    useApp((s) => ({ row: s.rows[0], stamp: s.stamp, later: new Date(+s.at + 1) }))
    useApp(useShallow((s) => [s.total, s.rows[1].v]))
    useApp((s) => s.rows[1].v + useApp.getState().total)
    return useTracked(useApp).total
  }
  render(<Reader />)
  for (const update of [
    (s) => ({ rows: s.rows.with(0, { v: 1 }) }),
    (s) => (s.rows[1].v++, { rows: s.rows }),
    (s) => (s.rows[1].v++, { rows: [...s.rows] }),
    { other: 1 },
  ]) {
    act(() => useApp.setState(update))
    expect(warnings()).toEqual([])
  }
})

test('production neither checks nor warns', () => {
  vi.stubEnv('NODE_ENV', 'production')
  const store = createStore(tracked(() => ({ n: 1 })))
  mountAsWritten(store, [(s) => Object.keys(s), (s) => s.n]).update({ other: 1 })
  expect([vi.getTimerCount(), warnings()]).toEqual([0, []])
})
