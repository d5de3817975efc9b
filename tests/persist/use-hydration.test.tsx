// @vitest-environment jsdom
import { act, cleanup, render, renderHook } from '@testing-library/react'
import { StrictMode, Suspense } from 'react'
import { renderToString } from 'react-dom/server'
import { createStore, useHydration, useStore, useSuspenseHydration } from 'stapel'
import { afterEach, expect, test, vi } from 'vitest'
import { disk, gate, open, record, settle } from './support'

afterEach(cleanup)

const Count = ({ store }) => {
  const n = useStore(store, (state) => state.n)
  return <p>{useHydration(store) ? n : 'loading'}</p>
}

const Suspended = ({ store }) => {
  useSuspenseHydration(store)
  return <p>{useStore(store, (state) => state.n)}</p>
}

const views = {
  useHydration: (store) => <Count store={store} />,
  useSuspenseHydration: (store) => (
    <Suspense fallback="loading">
      <Suspended store={store} />
    </Suspense>
  ),
}

for (const [hook, view] of Object.entries(views)) {
  test.each([
    ['the stored state', record({ n: 5 }), '5'],
    ['the defaults after a failure', '{', '0'],
  ])(`${hook} waits, then shows %s`, async (_, text, shown) => {
    const memory = disk(text)
    const reads = gate(memory, 'getItem')
    const { container } = render(<StrictMode>{view(open(memory, { n: 0 }))}</StrictMode>)
    expect(container.textContent).toBe('loading')
    await act(async () => {
      reads[0]()
      await settle()
    })
    expect(container.textContent).toBe(shown)
  })

  test(`${hook} does not wait for a synchronous storage`, () => {
    expect(render(view(open(disk(record({ n: 5 })), { n: 0 }))).container.textContent).toBe('5')
  })
}

test('useHydration follows each rehydrate, and a clear that cancels one', async () => {
  const memory = disk()
  const reads = gate(memory, 'getItem')
  const store = open(memory, { n: 0 }, { skipHydration: true })
  const { result } = renderHook(() => useHydration(store))
  const seen = [result.current]
  const { rehydrate, clearStorage } = store.persist
  for (const step of [rehydrate, () => reads[0](), rehydrate, clearStorage]) {
    await act(async () => {
      step()
      await settle()
    })
    seen.push(result.current)
  }
  expect(seen).toEqual([false, false, true, false, true])
})

test("useHydration matches the server's HTML, then shows the stored state", () => {
  const container = document.createElement('div')
  container.innerHTML = renderToString(<Count store={open(disk(), { n: 0 })} />)
  expect(container.textContent).toBe('loading')
  const onRecoverableError = vi.fn()
  const store = open(disk(record({ n: 5 })), { n: 0 })
  render(<Count store={store} />, { container, hydrate: true, onRecoverableError })
  expect([container.textContent, onRecoverableError.mock.calls]).toEqual(['5', []])
})

test('useHydration says that it needs a persisted store', () => {
  const store = createStore(() => ({ n: 0 }))
  expect(() => renderToString(<Count store={store} />)).toThrow(/made with persist/)
})
