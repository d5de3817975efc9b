// @vitest-environment jsdom
import { fireEvent, render } from '@testing-library/react'
import { StrictMode } from 'react'
import { createStore, createStoreContext } from 'stapel'
import { devtools, undoable } from 'stapel/middleware'
import { slice, slices } from 'stapel/slices'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { connected, counter, installExtension } from './fake-extension.js'

describe('with slices', () => {
  const cart = slice({ items: [] })
    .derive({ count: (state) => state.items.length })
    .actions((set) => ({ add: (item) => set(({ items }) => ({ items: [...items, item] })) }))

  it('names, skips and jumps across slices', () => {
    const { monitor, actions, get } = connected(slices({ cart, counter }))
    actions.cart.add('tea')
    actions.counter.inc()
    actions.cart.add('jam')
    expect(monitor.types()).toEqual(['cart/add', 'counter/inc', 'cart/add'])
    monitor.skip(1)
    expect([get().cart.items, get().cart.count, get().counter.n]).toEqual([['jam'], 1, 1])
    monitor.jump(0)
    expect([get().cart.count, get().counter.n]).toEqual([0, 0])
  })

  it('connects a single slice', () => {
    const monitors = installExtension()
    const { getState } = createStore(slices({ cart, counter: devtools(counter) }))
    getState().counter.inc()
    getState().cart.add('tea')
    getState().counter.add(10)
    monitors[0].skip(1)
    expect(monitors[0].types()).toEqual(['inc', 'add'])
    expect([getState().counter.n, getState().cart.count]).toEqual([10, 1])
  })
})

it('labels undo and redo', () => {
  const { store, monitor, actions } = connected(undoable(counter))
  actions.inc()
  store.history.undo()
  store.history.redo()
  expect(monitor.types()).toEqual(['inc', 'history/undo', 'history/redo'])
})

it('repeats the history once entries held back by latency have arrived', () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const { monitor, actions } = connected(counter, { latency: 100 })
  actions.inc()
  monitor.control('COMMIT')
  monitor.send({ type: 'inc' }, { n: 1 })
  actions.double()
  vi.runAllTimers()
  expect(monitor.rows.slice(1)).toEqual([{ id: 1, type: 'double', state: { n: 2 } }])
})

it("connects a provider's store while it is mounted, and ignores React's own functions", () => {
  const page = window
  const monitors = installExtension()
  page.__REDUX_DEVTOOLS_EXTENSION__ = window.__REDUX_DEVTOOLS_EXTENSION__
  vi.unstubAllGlobals()
  onTestFinished(() => void delete page.__REDUX_DEVTOOLS_EXTENSION__)

  const { Provider, useStoreApi } = createStoreContext(() =>
    createStore(devtools((set) => ({ ...counter(set), dispatchEvent() {}, batchedUpdates() {} }))),
  )
  function Button() {
    const store = useStoreApi()
    const handlers = [() => store.setState({ n: 5 }), store.getState().inc]
    return <button onClick={handlers[0]} onDoubleClick={handlers[1]} />
  }
  const { getByRole, unmount } = render(
    <StrictMode>
      <Provider>
        <Button />
      </Provider>
    </StrictMode>,
  )
  fireEvent.click(getByRole('button'))
  fireEvent.doubleClick(getByRole('button'))
  const open = () => monitors.filter(({ unsubscribe }) => !unsubscribe.mock.calls.length)
  expect(open().map((monitor) => monitor.types())).toEqual([['anonymous', 'inc']])
  unmount()
  expect(open()).toEqual([])
})
