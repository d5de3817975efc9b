import { batch, combine, createStore, getField, redux, resetAllStores } from './api.js'
import { resetStore, setField, shallow, subscribeField } from './api.js'
import { subscribeWithSelector, unstable_ssrSafe } from './api.js'
import type { ActionLabel, ExtractState, FieldUpdate, GetState, Mutate, Mutators } from './api.js'
import type { ReduxDispatch, ReduxMiddleware, SetState, State, StateCreator } from './api.js'
import type { StoreApi, StoreMutatorIdentifier, StoreMutators, Write } from './api.js'
import { same } from './check.js'

type Counter = { n: number; add: (by: number) => void }

const label: ActionLabel = { type: 'add' }
const counter = (set: SetState<Counter>, get: GetState<Counter>): Counter => ({
  n: 0,
  add: (by) => set({ n: get().n + by }, false, label),
})

export function store() {
  const store: StoreApi<Counter> = createStore<Counter>()(counter)
  const heard: number[][] = []
  const stop = store.subscribe((state, previous) => heard.push([previous.n, state.n]))
  store.getState().add(1)
  const result: string = batch(store, () => {
    store.getState().add(2)
    store.setState((state) => ({ n: state.n + 3 }))
    return 'done'
  })
  stop()
  resetStore(store)
  const state: ExtractState<typeof store> & State = store.getState()
  same([result, heard.join(' '), state.n, store.getInitialState().n], ['done', '0,1 1,6', 0, 0])
  same([shallow([1], [1]), shallow({ a: {} }, { a: {} })], [true, false])
}

export function betweenTests() {
  const store = createStore(counter)
  store.getState().add(1)
  resetAllStores()
  same(store.getState().n, 0)
}

export function fields() {
  const store = createStore(counter)
  const heard: number[] = []
  subscribeField(store, 'n', (value, previous) => heard.push(previous, value))
  const double: FieldUpdate<number> = (n) => n * 2
  setField(store, 'n', 2)
  setField(store, 'n', double)
  same([getField(store, 'n'), heard], [4, [0, 2, 2, 4]])
}

export function smallMiddleware() {
  const config = combine({ n: 0 }, (set) => ({ inc: () => set(({ n }) => ({ n: n + 1 })) }))
  const store = createStore(subscribeWithSelector(config))
  const heard: number[] = []
  store.subscribe(
    (state) => state.n,
    (n) => heard.push(n),
    { fireImmediately: true, equalityFn: (a, b) => Math.abs(a - b) < 2 },
  )
  store.getState().inc()
  store.getState().inc()
  same(heard, [0, 2])
  same(createStore(unstable_ssrSafe(() => ({ n: 1 }), true)).getState(), { n: 1 })
}

export function reducers() {
  type Action = { type: 'inc' }
  const reducer = (state: { n: number }, _action: Action) => ({ n: state.n + 1 })
  const seen: string[] = []
  const spy: ReduxMiddleware<{ n: number }, Action> = (api) => (next) => (action) => {
    seen.push(`${action.type} at ${api.getState().n}`)
    return next(action)
  }
  const store = createStore(redux(reducer, { n: 0 }, [spy]))
  const dispatch: ReduxDispatch<{ n: number }, Action> = store.dispatch
  dispatch({ type: 'inc' })
  store.getState().dispatch({ type: 'inc' })
  same(seen, ['inc at 0', 'inc at 1'])

  const joined = createStore(
    redux({ total: (n: number = 5, { type }: Action) => n + +(type === 'inc') }),
  )
  joined.dispatch({ type: 'inc' })
  same(joined.getState().total, 6)
}

export function handWrittenMiddleware() {
  type Twice = <T, A extends Mutators = [], B extends [StoreMutatorIdentifier, unknown][] = []>(
    config: StateCreator<T, A, B>,
  ) => StateCreator<T, A, B>
  const twice = ((config: StateCreator<unknown>): StateCreator<unknown> =>
    (set, get, api) =>
      config((update: unknown) => [set(update), set(update)], get, api)) as unknown as Twice
  const store: Mutate<StoreApi<Counter>, []> = createStore<Counter>()(
    twice((set) => ({ n: 0, add: (by) => set(({ n }) => ({ n: n + by })) })),
  )
  store.getState().add(2)
  const written: Write<{ n: string }, { n: number }> = store.getState()
  const mutators: (keyof StoreMutators<unknown, unknown>)[] = [
    'zustand/persist',
    'zustand/devtools',
    'zustand/immer',
    'zustand/redux',
    'zustand/subscribeWithSelector',
    'stapel/history',
    'stapel/slices',
    'stapel/actions',
  ]
  same([written.n, mutators.length], [4, 8])
}
