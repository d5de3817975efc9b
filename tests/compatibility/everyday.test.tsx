// @vitest-environment jsdom
import { act, cleanup, renderHook } from '@testing-library/react'
import createByDefault from 'stapel'
import { create as createFromIndex } from 'stapel/index'
import { shallow, useShallow } from 'stapel/shallow'
import createStoreByDefault from 'stapel/vanilla'
import { afterEach, expect, it, vi } from 'vitest'
import * as app from './everyday-app'

afterEach(() => {
  cleanup()
  localStorage.clear()
  sessionStorage.clear()
})

const saved = (storage, name) => JSON.parse(storage.getItem(name)).state

it('1: a typed store with actions is read whole or through a selector', () => {
  for (const useCounter of app.counters()) {
    const { result } = renderHook(() => [useCounter(), useCounter((state) => state.count)])
    act(() => result.current[0].inc())
    expect(result.current).toMatchObject([{ count: 1 }, 1])
  }
})

it('2: the default export, a vanilla store bound later, and the /index subpath work', () => {
  const store = createStoreByDefault(() => ({ count: 0 }))
  const [useA, useB] = [createByDefault(store), createFromIndex(store)]
  const { result } = renderHook(() => [useA((state) => state.count), useB().count])
  act(() => store.setState({ count: 1 }))
  act(() => useA.setState(({ count }) => ({ count: count + 1 })))
  expect(result.current).toEqual([2, 2])
})

it('3: a class instance stays itself', () => {
  const useWallet = app.wallets()
  const wallet = new app.Wallet('0x1')
  useWallet.getState().connect(wallet)
  expect(useWallet.getState().wallet).toBe(wallet)
  expect(useWallet.getState().wallet.address()).toBe('0x1')
})

it('4: async actions set loading and error, and call each other', async () => {
  const useUsers = app.users(vi.fn().mockResolvedValueOnce(['a']).mockRejectedValueOnce('offline'))
  const loading = useUsers.getState().load()
  expect(useUsers.getState().loading).toBe(true)
  await loading
  await useUsers.getState().load()
  expect(useUsers.getState()).toMatchObject({ names: ['a'], loading: false, error: 'offline' })
})

it('5: nested actions work, also after a reload', () => {
  app.nestedActions().getState().actions.inc()
  const reloaded = app.nestedActions()
  reloaded.getState().actions.inc()
  expect(reloaded.getState().count).toBe(2)
})

it('6: actions outside the store use detached getState and setState', () => {
  const { useSettings, enlarge, reset } = app.detached()
  enlarge()
  expect(useSettings.getState().size).toBe(2)
  reset()
  expect(useSettings.getState()).toEqual({ size: 1, theme: 'light' })
})

it('7: a selector returns an object: bare, with shallow, or in useShallow', () => {
  const { useSettings } = app.detached()
  const select = ({ size }) => ({ size })
  const { result } = renderHook(() => [
    useSettings(select),
    useSettings((state) => select(state), shallow),
    useSettings(useShallow(select)),
    useSettings(useShallow(() => undefined)),
  ])
  const first = result.current
  act(() => useSettings.setState({ theme: 'dark' }))
  expect(result.current).toEqual([{ size: 1 }, { size: 1 }, { size: 1 }, undefined])
  expect(result.current[1]).toBe(first[1])
  expect(result.current[2]).toBe(first[2])
})

it('8: a selector calls a state function that uses get', () => {
  const useTodos = app.todos()
  const { result } = renderHook(() => useTodos((state) => state.completedCount()))
  act(() => useTodos.setState({ done: [true, false, true] }))
  expect(result.current).toBe(2)
})

it('9: devtools around persist gets the label', () => {
  const connection = { init: vi.fn(), send: vi.fn(), subscribe: vi.fn() }
  vi.stubGlobal('__REDUX_DEVTOOLS_EXTENSION__', { connect: () => connection })
  app.labelled().getState().inc()
  expect(connection.send).toHaveBeenCalledExactlyOnceWith(
    { type: 'counter/inc' },
    expect.objectContaining({ count: 1 }),
  )
  expect(saved(localStorage, 'labelled')).toEqual({ count: 1 })
})

it('10: state goes to sessionStorage, or to an asynchronous storage', async () => {
  app.inSession().getState().inc()
  expect([saved(sessionStorage, 'session'), localStorage.length]).toEqual([{ count: 1 }, 0])

  const files = new Map([['file', '{"state":{"count":5},"version":0}']])
  const useCounter = app.inFiles(files)
  await new Promise((resolve) => useCounter.persist.onFinishHydration(resolve))
  useCounter.getState().inc()
  expect(files.get('file')).toBe('{"state":{"count":6},"version":0}')
})

it('11: slices are spread under persist and immer', () => {
  const useZoo = app.zoo()
  useZoo.getState().addBear()
  useZoo.getState().feed()
  expect(saved(localStorage, 'zoo')).toEqual({ bears: ['bear'], fish: 9 })
})

it('12: a factory gives stores the same hand-written middleware', () => {
  const log = []
  for (const name of ['a', 'b']) app.makeCounter(name, log).getState().inc()
  expect(log).toMatchObject([{ count: 0 }, { count: 1 }, { count: 0 }, { count: 1 }])
  expect(saved(localStorage, 'b')).toEqual({ count: 1 })
})

it('13: stores from a factory share generic logic and no state', () => {
  const [a, b] = [app.list(['a']), app.list([1])]
  a.getState().add('b')
  expect([a.getState().items, b.getState().items]).toEqual([['a', 'b'], [1]])
})

it('14: localStorage is written right after an action', () => {
  const useCounter = app.labelled()
  const { result } = renderHook(() => useCounter())
  act(() => result.current.inc())
  expect(localStorage.getItem('labelled')).toBe('{"state":{"count":1},"version":0}')
})
