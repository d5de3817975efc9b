// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import {
  Component,
  startTransition,
  StrictMode,
  Suspense,
  useEffect,
  useLayoutEffect,
  useState,
} from 'react'
import { flushSync } from 'react-dom'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { renderToString } from 'react-dom/server'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { BOTH, Stapel } from '../support/libraries'

globalThis.IS_REACT_ACT_ENVIRONMENT = true
afterEach(cleanup)

class Boundary extends Component {
  state = {}
  static getDerivedStateFromError = (error) => ({ error })
  render() {
    return this.state.error?.message ?? this.props.children
  }
}

/** Mounts a component that calls `useValue`, and lists what each render got. */
function renders(useValue, options) {
  const values = []
  const Reader = (props) => (values.push(useValue(props)), null)
  const view = render(<Reader />, options)
  return { values, rerender: (props) => view.rerender(<Reader {...props} />) }
}

describe.each(BOTH)(
  '%s',
  (_, { create, createStore, useStore, createWithEqualityFn, useShallow, shallow }) => {
    it('renders only when the selected value changes', () => {
      const useApp = create(() => ({ a: 0, b: 0 }))
      const { values } = renders(() => useApp((state) => state.a))
      act(() => useApp.setState({ b: 1 }))
      act(() => useApp.setState({ a: 1 }))
      expect(values).toEqual([0, 1])
    })

    it('runs an inline selector at each render, and follows the latest one', () => {
      const useApp = create(() => ({ a: 0, b: 10 }))
      const { values, rerender } = renders(({ field = 'a' }) => useApp((state) => state[field]))
      rerender({ field: 'b' })
      act(() => useApp.setState({ a: 1 }))
      act(() => useApp.setState({ b: 11 }))
      expect(values).toEqual([0, 10, 11])
    })

    it('follows a change of store, and one made before it subscribed', () => {
      const [first, second] = [1, 2].map((n) => createStore(() => n))
      const { values, rerender } = renders(({ store = first }) => {
        useLayoutEffect(() => store.setState((n) => n * 10), [store])
        return useStore(store)
      })
      rerender({ store: second })
      act(() => first.setState(0))
      expect(values).toEqual([1, 10, 2, 20])
    })

    it('updates under StrictMode, and unsubscribes on unmount', () => {
      const useApp = create(() => ({ n: 0 }))
      const select = vi.fn((state) => state.n)
      const { values } = renders(() => useApp(select), { wrapper: StrictMode })
      act(() => useApp.setState({ n: 1 }))
      expect(values.at(-1)).toBe(1)
      cleanup()
      select.mockClear()
      useApp.setState({ n: 2 })
      expect(select).not.toHaveBeenCalled()
    })

    it('uses the initial state on the server and for hydration, then the current one', async () => {
      const useApp = create(() => ({ n: 0 }))
      useApp.setState({ n: 1 })
      const App = () => <p>{useApp((state) => state.n)}</p>
      const container = document.createElement('div')
      container.innerHTML = renderToString(<App />)
      expect(container.textContent).toBe('0')
      const onRecoverableError = vi.fn()
      await act(async () => hydrateRoot(container, <App />, { onRecoverableError }))
      expect(container.textContent).toBe('1')
      expect(onRecoverableError).not.toHaveBeenCalled()
    })

    it('sends an error in a selector to the boundary', () => {
      vi.spyOn(console, 'error').mockImplementation(() => {})
      const useApp = create(() => ({ user: { name: 'a' } }))
      const Name = () => useApp((state) => state.user.name)
      const { container } = render(
        <Boundary>
          <Name />
        </Boundary>,
      )
      act(() => useApp.setState({ user: null }))
      expect(container.textContent).toMatch(/null/)
    })

    it('does not fail on a row that its parent has just removed', () => {
      const useApp = create(() => ({ rows: { a: { text: 'A' }, b: { text: 'B' } } }))
      const Row = ({ id }) => useApp((state) => state.rows[id].text)
      const List = () =>
        Object.keys(useApp((state) => state.rows)).map((id) => <Row key={id} id={id} />)
      const { container } = render(
        <Boundary>
          <List />
        </Boundary>,
      )
      act(() => useApp.setState({ rows: { b: { text: 'B' } } }))
      expect(container.textContent).toBe('B')
    })

    it('keeps following the selector on screen while a transition to another is suspended', async () => {
      const useApp = create(() => ({ a: 0, b: 10 }))
      const never = new Promise(() => {})
      let show
      function App() {
        const [field, setField] = useState('a')
        useEffect(() => void (show = setField), [])
        const value = useApp((state) => state[field])
        if (field === 'b') throw never
        return value
      }
      const { container } = render(
        <Suspense>
          <App />
        </Suspense>,
      )
      await act(async () => startTransition(() => show('b')))
      await act(async () => useApp.setState({ a: 1 }))
      expect(container.textContent).toBe('1')
    })

    it('does not tear when the store changes in the middle of a transition', async () => {
      vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false)
      const useApp = create(() => ({ n: 0 }))
      const container = document.createElement('div')
      const rendered = []
      const committed = []
      function Cell() {
        const n = useApp((state) => state.n)
        // Long enough for React to yield, which lets the change in between two cells.
        for (const end = performance.now() + 6; performance.now() < end;);
        if (rendered.push(n) === 2) queueMicrotask(() => useApp.setState({ n: 1 }))
        useLayoutEffect(() => void committed.push(container.textContent))
        return n
      }
      const root = createRoot(container)
      startTransition(() => root.render([1, 2, 3, 4].map((key) => <Cell key={key} />)))
      await vi.waitFor(() => expect(container.textContent).toBe('1111'), 20_000)
      expect(rendered.slice(0, 4)).toEqual([0, 0, 1, 1])
      expect(new Set(committed)).toEqual(new Set(['1111']))
      root.unmount()
    })

    it('ends on the last value when a listener renders one that is then taken back', () => {
      const useApp = create(() => ({ n: 0 }))
      useApp.subscribe(({ n }) => {
        if (n !== 1) return
        flushSync(() => rerender({}))
        useApp.setState({ n: 0 })
      })
      const select = (state) => state.n
      const { values, rerender } = renders(() => useApp(select))
      act(() => useApp.setState({ n: 1 }))
      expect(values.at(-1)).toBe(0)
    })

    it('runs a stable selector of the traditional hook only when state changes', () => {
      const useApp = createWithEqualityFn(() => ({ n: 0 }))
      const select = vi.fn((state) => state.n)
      const { rerender } = renders(() => useApp(select))
      rerender({})
      expect(select).toHaveBeenCalledTimes(1)
      act(() => useApp.setState({ n: 1 }))
      expect(select).toHaveBeenCalledTimes(2)
    })

    it('keeps an equal result across renders, by the default or the given equality function', () => {
      const useApp = createWithEqualityFn(() => ({ a: 0, b: 0 }), shallow)
      const byDefault = renders(() => useApp(({ a }) => ({ a })))
      const frozen = renders(() =>
        useApp(
          ({ a }) => a,
          () => true,
        ),
      )
      act(() => useApp.setState({ b: 1 }))
      byDefault.rerender({})
      expect(byDefault.values[1]).toBe(byDefault.values[0])
      act(() => useApp.setState({ a: 1 }))
      expect([byDefault.values, frozen.values]).toEqual([[{ a: 0 }, { a: 0 }, { a: 1 }], [0]])
    })

    it('skips renders with useShallow', () => {
      const useApp = create(() => ({ a: 0 }))
      const { values } = renders(() => useApp(useShallow(Object.keys)))
      act(() => useApp.setState({ a: 1 }))
      act(() => useApp.setState({ b: 1 }))
      expect(values).toEqual([['a'], ['a', 'b']])
    })
  },
)

describe('unlike Zustand', () => {
  const { create, useShallow, persist, createJSONStorage } = Stapel

  it.each([({ n }) => ({ n }), ({ list }) => list.filter(Boolean), ({ missing }) => missing ?? []])(
    'a selector that returns a fresh object renders once per change: %s',
    (select) => {
      const error = vi.spyOn(console, 'error')
      const useApp = create(() => ({ n: 0, list: [] }))
      const readers = [
        renders(() => useApp(select)),
        renders(() => useApp((state) => select(state))),
      ]
      act(() => useApp.setState({ n: 1 }))
      expect(readers.map(({ values }) => values.length)).toEqual([2, 2])
      expect(error).not.toHaveBeenCalled()
    },
  )

  it('useShallow renders for a Date or URL that changed, and not for an equal Date', () => {
    const useApp = create(() => ({ at: new Date(1) }))
    const { values } = renders(() => useApp(useShallow((state) => state.at)))
    const [a, b] = [new URL('app:a'), new URL('app:b')]
    for (const at of [new Date(1), new Date(2), a, b]) act(() => useApp.setState({ at }))
    expect(values.map(String)).toEqual([new Date(1), new Date(2), a, b].map(String))
  })

  it('an effect may return what a persisted action returns', () => {
    const error = vi.spyOn(console, 'error')
    const storage = createJSONStorage(() => ({
      getItem: () => null,
      setItem: async () => {},
      removeItem() {},
    }))
    const useApp = create(
      persist((set) => ({ n: 0, inc: () => set({ n: 1 }) }), { name: 'app', storage }),
    )
    renders(() => useEffect(() => useApp.getState().inc(), []))
    cleanup()
    expect(error).not.toHaveBeenCalled()
  })
})
