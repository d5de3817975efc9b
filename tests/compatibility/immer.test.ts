// Programs that rely on Zustand's side of each difference under immer.
import { describe, expect, it, vi } from 'vitest'
import { BOTH } from '../support/libraries.js'

describe.each(BOTH)('%s with immer', (_, { createStore, immer }) => {
  const storeOf = (initial) => createStore(immer(() => initial))

  it.each([
    ['all', { color: 'white', size: 1 }],
    ['some', { color: 'white' }],
    ['none', {}],
  ])('applies a preset from the state, which has %s of its keys', (_, fields) => {
    const store = storeOf({ ...fields, presets: { dark: { color: 'black', size: 2 } } })
    store.setState((state) => state.presets.dark)
    expect(store.getState()).toMatchObject({ color: 'black', size: 2 })
  })

  it('applies a preset that it finds in a list', () => {
    const store = storeOf({ color: 'white', presets: [{ id: 1, color: 'black' }] })
    store.setState((state) => state.presets.find(({ id }) => id === 1))
    expect(store.getState().color).toBe('black')
  })

  it.each([{ n: 0 }, Object.freeze({ n: 0 })])(
    'goes back to defaults that the state holds too',
    (defaults) => {
      const store = storeOf({ n: 5, defaults })
      store.setState((state) => (state.n ? defaults : state))
      expect(store.getState().n).toBe(0)
    },
  )

  it('ends a state that started as null', () => {
    const store = storeOf(null)
    store.setState({ done: true })
    store.setState((state) => (state.done ? null : state))
    expect(store.getState()).toBe(null)
  })

  it('keeps its actions when a recipe deletes a key of data', () => {
    const store = storeOf({
      error: 'x',
      clear: () => store.setState((draft) => void delete draft.error),
    })
    store.getState().clear()
    expect(store.getState().clear).toBeTypeOf('function')
  })

  it('lets a recipe drive a class instance', () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const store = storeOf({ at: new Date(0), ticks: 0 })
    store.setState((draft) => void (draft.at.setTime(5), draft.ticks++))
    expect(store.getState()).toEqual({ at: new Date(5), ticks: 1 })
  })
})
