// @vitest-environment jsdom
import { act, cleanup, renderHook } from '@testing-library/react'
import { create, createStore, getField, setField, subscribeField, useField } from 'stapel'
import { immer } from 'stapel/middleware/immer'
import { afterEach, describe, expect, test, vi } from 'vitest'

afterEach(cleanup)

const noop = () => {}
const profile = () => ({ name: 'Ada', visits: 0, user: { id: 1, admin: true }, onClose: noop })

describe.each([
  ['alone', (config) => config],
  ['under immer', immer],
])('%s', (_, wrap) => {
  test('a key is read, set and watched outside React', () => {
    const store = createStore(wrap(profile))
    const listener = vi.fn()
    const stop = subscribeField(store, 'visits', listener)
    setField(store, 'name', 'Grace')
    setField(store, 'visits', (visits) => visits + 1)
    stop()
    setField(store, 'visits', 5)
    expect(listener.mock.calls).toEqual([[1, 0]])
    expect([getField(store, 'name'), getField(store, 'visits')]).toEqual(['Grace', 5])
  })

  test('an object replaces the value of its key, and other keys keep their identity', () => {
    const store = createStore(wrap(() => ({ ...profile(), list: [] })))
    const { list } = store.getState()
    setField(store, 'user', { id: 2 })
    expect(store.getState().user).toEqual({ id: 2 })
    expect(store.getState().list).toBe(list)
  })

  test('an updater gets the value itself, and may clear it', () => {
    const store = createStore(wrap(profile))
    const { user } = store.getState()
    const clear = vi.fn(() => undefined)
    setField(store, 'user', clear)
    expect(clear.mock.calls[0][0]).toBe(user)
    expect(store.getState()).toMatchObject({ name: 'Ada', user: undefined })
  })

  test('setting the value that a key already has notifies nobody', () => {
    const store = createStore(wrap(profile))
    const listener = vi.fn()
    store.subscribe(listener)
    setField(store, 'name', 'Ada')
    expect(listener).not.toHaveBeenCalled()
  })

  test('useField gives the value, a setter and a reset, and renders for its key alone', () => {
    const useProfile = create(wrap(profile))
    const rendered = []
    const { result } = renderHook(() => {
      const field = useField(useProfile, 'name')
      rendered.push(field[0])
      return field
    })
    const [, set, reset] = result.current
    act(() => set('Grace'))
    act(() => useProfile.setState({ visits: 1 }))
    act(() => set((name) => `${name}!`))
    act(reset)
    expect(rendered).toEqual(['Ada', 'Grace', 'Grace!', 'Ada'])
    expect(useProfile.getState().visits).toBe(1)
    expect(result.current.slice(1)).toEqual([set, reset])
  })

  test('a function is stored through an updater, and reset without being called', () => {
    const [first, second] = [vi.fn(), vi.fn()]
    const store = createStore(wrap(() => ({ onClose: first })))
    const { result } = renderHook(() => useField(store, 'onClose'))
    act(() => result.current[1](() => second))
    expect(result.current[0]).toBe(second)
    act(() => result.current[2]())
    expect(result.current[0]).toBe(first)
    expect([...first.mock.calls, ...second.mock.calls]).toEqual([])
  })

  test.each([
    [0, 1],
    ['', 'text'],
    [null, { id: 1 }],
    [{ a: 1 }, { b: 2 }],
    [[1], [2, 3]],
    [undefined, false],
  ])('with no key, useField replaces the state %j by %j and resets it', (initial, next) => {
    const store = createStore(wrap(() => initial))
    const { result } = renderHook(() => useField(store))
    act(() => result.current[1](next))
    expect(result.current[0]).toBe(next)
    act(() => result.current[2]())
    expect(result.current[0]).toBe(initial)
    act(() => result.current[1](() => next))
    expect(result.current[0]).toBe(next)
  })
})

test('useField follows a new key or store, and takes 0 for a key', () => {
  const a = createStore(() => ({ 0: 'a0', 1: 'a1' }))
  const b = createStore(() => ({ 0: 'b0', 1: 'b1' }))
  const { result, rerender } = renderHook(([store, key]) => useField(store, key), {
    initialProps: [a, 0],
  })
  expect(result.current[0]).toBe('a0')
  rerender([b, 1])
  expect(result.current[0]).toBe('b1')
  act(() => result.current[1]('new'))
  expect([a.getState()[1], b.getState()[1]]).toEqual(['a1', 'new'])
})

test('a key named __proto__ stays data', () => {
  const store = createStore(() => ({}))
  setField(store, '__proto__', { admin: true })
  expect(Object.keys(store.getState())).toEqual(['__proto__'])
  expect(store.getState().admin).toBeUndefined()
})

test.each([
  [() => getField(undefined, 'a'), /getField\(\) needs a store/],
  [() => setField(createStore(profile), undefined, 1), /setField\(\) needs a key/],
  [() => subscribeField(createStore(profile), noop, noop), /but got a function/],
  [
    () =>
      setField(
        createStore(() => 0),
        'a',
        1,
      ),
    /the state of the store is a number/,
  ],
])('a wrong call says what is wrong: %$', (call, message) => {
  expect(call).toThrow(message)
})
