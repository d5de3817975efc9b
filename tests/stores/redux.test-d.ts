import {
  createAsyncThunk,
  createSlice,
  type Middleware,
  type PayloadAction,
} from '@reduxjs/toolkit'
import { thunk, withExtraArgument } from 'redux-thunk'
import { create } from 'stapel'
import { redux, subscribeWithSelector } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { createStore } from 'stapel/vanilla'
import { expectTypeOf, test } from 'vitest'

type Add = { type: 'add'; by: number }
type Rename = { type: 'rename'; name: string }

const counter = (state: { count: number }, action: Add) => ({ count: state.count + action.by })
const count = (state = 0, action: Add) => state + action.by
const name = (_state = '', action: Rename) => action.name
const todos = createSlice({
  name: 'todos',
  initialState: { titles: [] as string[] },
  reducers: {
    push: (state, { payload }: PayloadAction<string>) => void state.titles.push(payload),
  },
})

test('dispatch takes the actions of the reducer and nothing else', () => {
  const useCounter = create(subscribeWithSelector(immer(redux(counter, { count: 0 }))))
  expectTypeOf(useCounter.getState().count).toEqualTypeOf<number>()
  expectTypeOf(useCounter.dispatch).toEqualTypeOf<(action: Add) => Add>()
  expectTypeOf(useCounter.getState().dispatch).toEqualTypeOf<(action: Add) => Add>()
  // @ts-expect-error there is no middleware to run a function
  useCounter.dispatch(() => 1)
  // @ts-expect-error this reducer has no default state
  redux(counter)
})

test('an inline reducer takes its state type from the initial state', () => {
  const store = createStore(redux((state, action: Add) => ({ n: state.n + action.by }), { n: 0 }))
  expectTypeOf(store.getState().n).toEqualTypeOf<number>()
})

test('a map of reducers gives the state its keys and dispatch every action', () => {
  const store = createStore(immer(redux({ count, name }, { count: 1 })))
  expectTypeOf(store.getState().name).toEqualTypeOf<string>()
  expectTypeOf(store.dispatch).parameter(0).toEqualTypeOf<Add | Rename>()
  // @ts-expect-error count is a number
  redux({ count }, { count: 'one' })
})

test('thunks and inline middleware know the state and the actions', () => {
  const store = createStore(
    redux(counter, { count: 0 }, [
      thunk,
      (api) => (next) => (action) => {
        expectTypeOf(api.getState()).toEqualTypeOf<{ count: number }>()
        expectTypeOf(action).toEqualTypeOf<Add>()
        return next(action)
      },
    ]),
  )
  const result = store.dispatch((dispatch, getState) => {
    dispatch({ type: 'add', by: 1 })
    // @ts-expect-error not an action of this store
    dispatch({ type: 'other' })
    return getState().count
  })
  expectTypeOf(result).toEqualTypeOf<number>()
})

test("Redux Toolkit's reducers, thunks and middleware fit", () => {
  const report: Middleware = () => (next) => (action) => next(action)
  const load = createAsyncThunk('load', async (id: number) => String(id))
  const store = create(immer(redux({ todos: todos.reducer }, {}, [withExtraArgument(1), report])))
  store.dispatch(todos.actions.push('a'))
  expectTypeOf(store.dispatch(load(1)).unwrap()).toEqualTypeOf<Promise<string>>()
  expectTypeOf(createStore(redux(todos.reducer)).getState().titles).toEqualTypeOf<string[]>()
  const single = createStore(redux(todos.reducer, undefined, [thunk]))
  expectTypeOf(single.getState().titles).toEqualTypeOf<string[]>()
})
