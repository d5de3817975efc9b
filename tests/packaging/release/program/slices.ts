import { createStore, rootOf, slice, slices, task } from './api.js'
import type { Slice, SliceConfig, SliceSet, Task, TaskContext } from './api.js'
import type { TaskStatus, ValueSlice } from './api.js'
import { same } from './check.js'

type Prices = { prices: number[] }

export function mounted() {
  const prices: Slice<Prices> = slice<Prices>({ prices: [] })
  const emptier = (set: SliceSet<Prices>) => () => set({ prices: [] })
  const cart = prices
    .actions((set) => ({ empty: emptier(set) }))
    .derive({ total: (state) => state.prices.reduce((sum, price) => sum + price, 0) })
    .reducers({ add: (state, price: number) => ({ prices: [...state.prices, price] }) })
  const zero: ValueSlice<number> = slice(0)
  const visits = zero
    .reducers({ plus: (n, by: number) => n + by })
    .actions((set, get) => ({ double: () => set(get() * 2) }))
  const store = createStore(slices({ cart, visits }))
  store.getState().cart.add(3)
  store.slices.cart.getState().add(4)
  store.slices.visits.actions.plus(2)
  store.slices.visits.actions.double()
  same([store.getState().cart.total, store.getState().visits], [7, 4])
  store.getState().cart.empty()
  same(rootOf<{ cart: Prices }>(store.slices.visits).getState().cart.prices, [])
}

export async function tasks() {
  const signals: AbortSignal[] = []
  const search: SliceConfig<Task<string, string>> = task(
    async (query: string, { signal, getRoot }: TaskContext) => {
      signals.push(signal)
      if (!query) throw 'empty'
      return getRoot<{ prefix: string }>().prefix + query
    },
  )
  const store = createStore(slices({ search, prefix: slice('#') }))
  const now = () => store.getState().search
  const statuses: TaskStatus[] = [now().status]
  const running = now().run('tea')
  statuses.push(now().status)
  same([await running, now().data], ['#tea', '#tea'])
  statuses.push(now().status)
  await now().run('').catch(String)
  same([...statuses, now().status, now().error], ['idle', 'pending', 'success', 'error', 'empty'])
  void now().run('jam')
  now().cancel()
  same(signals[2].aborted, true)
}
