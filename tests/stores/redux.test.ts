import { createAsyncThunk, createSlice } from '@reduxjs/toolkit'
import { thunk, withExtraArgument } from 'redux-thunk'
import { computed, redux } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { createStore } from 'stapel/vanilla'
import { describe, expect, test, vi } from 'vitest'
import { redux as zustandRedux } from 'zustand/middleware'
import { createStore as zustandCreateStore } from 'zustand/vanilla'

const counter = (state, action) => (action.type === 'add' ? { count: state.count + 1 } : state)
const count = (state = 0, action) => (action.type === 'add' ? state + 1 : state)
const load = createAsyncThunk('todos/load', async (title) => {
  if (!title) throw new Error('no title')
  return title
})
const todos = createSlice({
  name: 'todos',
  initialState: { titles: [], status: 'idle' },
  reducers: { push: (state, { payload }) => void state.titles.push(payload) },
  extraReducers: (builder) =>
    builder
      .addCase('add', (state) => void state.titles.push('added'))
      .addCase(load.pending, (state) => void (state.status = 'pending'))
      .addCase(load.rejected, (state) => void (state.status = 'failed'))
      .addCase(load.fulfilled, (_, { payload }) => ({ titles: [payload], status: 'done' })),
})

test('a reducer with initial state behaves as in Zustand', () => {
  const run = (create, middleware) => {
    const store = create(middleware(counter, { count: 0, kept: true }))
    const seen = []
    store.subscribe((state) => seen.push(JSON.stringify(state)))
    const results = [store.dispatch({ type: 'add' }), store.getState().dispatch({ type: 'add' })]
    store.dispatch({ type: 'unknown' })
    return [seen, results, Object.keys(store), Object.keys(store.getState())]
  }
  expect(run(createStore, redux)).toEqual(run(zustandCreateStore, zustandRedux))
})

describe.each([
  ['alone', (config) => config],
  ['under immer', immer],
])('%s', (_, wrap) => {
  test("a Redux Toolkit slice's reducer brings its own initial state", () => {
    const store = createStore(wrap(redux(todos.reducer)))
    store.dispatch(todos.actions.push('a'))
    store.getState().dispatch(todos.actions.push('b'))
    expect(store.getState().titles).toEqual(['a', 'b'])
    expect(store.getInitialState().titles).toEqual([])
  })

  test('each reducer of a map gets every action and its own key', () => {
    const store = createStore(wrap(redux({ count, todos: todos.reducer }, { count: 5 })))
    store.dispatch({ type: 'add' })
    expect(store.getState()).toMatchObject({ count: 6, todos: { titles: ['added'] } })
  })

  test('an action that no reducer of a map knows notifies nobody', () => {
    const store = createStore(wrap(redux({ count, todos: todos.reducer })))
    const listener = vi.fn()
    store.subscribe(listener)
    store.dispatch({ type: 'unknown' })
    expect(listener).not.toHaveBeenCalled()
  })

  test('redux-thunk runs functions with dispatch, getState and its extra argument', async () => {
    const store = createStore(wrap(redux(counter, { count: 0 }, [withExtraArgument(10)])))
    const result = store.getState().dispatch(async (dispatch, getState, extra) => {
      dispatch((inner) => inner({ type: 'add' }))
      return getState().count + extra
    })
    expect(await result).toBe(11)
  })

  test('an async thunk goes through pending to fulfilled or rejected', async () => {
    const store = createStore(wrap(redux({ todos: todos.reducer }, undefined, [thunk])))
    const seen = []
    store.subscribe((state) => seen.push(state.todos.status))
    await store.dispatch(load('tea'))
    await store.dispatch(load(''))
    expect(seen).toEqual(['pending', 'done', 'pending', 'failed'])
    expect(store.getState().todos.titles).toEqual(['tea'])
  })
})

test('under immer a reducer may change a draft, alone or in a map', () => {
  const push = (state = { list: [] }, action) => {
    if (action.type === 'add') state.list.push(1)
    return state
  }
  const single = createStore(immer(redux(push, { list: [] })))
  const mapped = createStore(immer(redux({ push, count })))
  single.dispatch({ type: 'add' })
  mapped.dispatch({ type: 'add' })
  expect([single.getState().list, single.getInitialState().list]).toEqual([[1], []])
  expect(mapped.getState()).toMatchObject({ push: { list: [1] }, count: 1 })
  expect(mapped.getInitialState().push.list).toEqual([])
})

test('middleware runs from left to right, and may stop an action', () => {
  const log = []
  const note = (name) => (api) => (next) => (action) => {
    log.push(`${name} ${api.getState().count}`)
    const result = next(action)
    log.push(`${name} ${api.getState().count}`)
    return result
  }
  const gate = () => (next) => (action) => (action.blocked ? 'stopped' : next(action))
  const store = createStore(redux({ count }, undefined, [gate, note('a'), note('b')]))
  expect(store.dispatch({ type: 'add', blocked: true })).toBe('stopped')
  store.dispatch({ type: 'add' })
  expect(log).toEqual(['a 0', 'b 0', 'b 1', 'a 1'])
})

test.each([
  [() => redux(undefined, {}), /needs a reducer or a map of reducers, but got undefined/],
  [() => redux({ todos }), /needs a reducer for "todos", but got an object/],
  [() => redux({ dispatch: count }), /keeps the key "dispatch"/],
  [() => redux({ count }, [thunk]), /as its third argument/],
  [() => redux({ count }, undefined, thunk), /needs a list of middleware/],
  [() => redux({ count }, undefined, [thunk, false]), /a boolean as middleware 1/],
  [() => createStore(redux(count)), /it is a number. Put the reducer under a key/],
  [() => createStore(redux((list = []) => list)), /it is a collection/],
  [() => createStore(redux({ lost: (state) => state })), /"lost".*returned undefined/],
  [() => createStore(redux({ count })).dispatch(() => {}), /Add redux-thunk/],
  [() => createStore(redux({ count }, {}, [(api) => api.dispatch({})])), /being set up/],
])('a wrong call says what is wrong: %$', (call, message) => {
  expect(call).toThrow(message)
})

test.each([
  ['one reducer', counter],
  ['a map of reducers', { count }],
])('under computed, a getter in the initial state of %s stays live', (_, reducer) => {
  const initial = {
    count: 1,
    get twice() {
      return this.count * 2
    },
  }
  const store = createStore(computed(redux(reducer, initial)))
  store.dispatch({ type: 'add' })
  expect(store.getState().twice).toBe(4)
})
