// An app's worth of types, for each supported compiler. Every entry point is imported, and a wrong
// use beside the right ones shows that nothing has decayed to `any`.
import { batch, create, createStore, createStoreContext, resetStore, useField } from 'zustand'
import { useHydration, useStore, useTracked } from 'zustand'
import type { ExtractState, StateCreator, StoreMutators } from 'zustand'
import * as middleware from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { useShallow } from 'zustand/react/shallow'
import { shallow } from 'zustand/shallow'
import { slice, slices, task } from 'zustand/slices'
import { indexedDBStorage } from 'zustand/storage'
import { createMemoryStorage } from 'zustand/testing'
import { createWithEqualityFn } from 'zustand/traditional'
import type { StoreMutators as VanillaMutators } from 'zustand/vanilla'

const { computed, createJSONStorage, defineMiddleware, devtools, logger, persist } = middleware
const { redux, stack, subscribeWithSelector, tracked, undoable } = middleware

interface Todos {
  titles: string[]
  add: (title: string) => void
}

const todos: StateCreator<Todos, [['zustand/immer', never]]> = (set) => ({
  titles: [],
  add: (title) => set((draft) => void draft.titles.push(title), false, 'add'),
})

const useTodos = create<Todos>()(
  devtools(
    persist(logger(undoable(subscribeWithSelector(tracked(immer((...args) => todos(...args)))))), {
      name: 'todos',
      storage: indexedDBStorage(),
      partialize: ({ titles }) => ({ titles }),
    }),
  ),
)
batch(useTodos, () => useTodos.history.undo())
useTodos.subscribe(
  (state) => state.titles.length,
  (length) => length.toFixed(),
)
resetStore(useTodos)
// @ts-expect-error -- titles are strings
useTodos.setState((draft) => void draft.titles.push(1))

const cart = slice({ prices: [] as number[] })
  .derive({ total: (state) => state.prices.reduce((sum, price) => sum + price, 0) })
  .actions((set) => ({ add: (price: number) => set((s) => ({ prices: [...s.prices, price] })) }))
const search = task(async (query: string) => [query])
const storage = createJSONStorage(() => createMemoryStorage())
const useShop = create(devtools(persist(slices({ cart, search }), { name: 'shop', storage })))
export const found: string[] | undefined = useShop.getState().search.data
export const total: number = useShop.getState().cart.total
// @ts-expect-error -- a price is a number
useShop.getState().cart.add('1')

const readable = defineMiddleware((store) => ({ api: { read: () => String(store.getState()) } }))
const standard = stack({ persist, immer, readable })
const stacked = createStore(standard(() => ({ count: 0 }), { name: 'count' }))
export const read: string = stacked.read()
// @ts-expect-error -- undoable is not in the stack
stacked.history.undo()

const counter = createStore(redux((state: { n: number }, _: { type: 'inc' }) => state, { n: 0 }))
// @ts-expect-error -- no such action
counter.dispatch({ type: 'dec' })

const usePoint = createWithEqualityFn(
  computed(() => ({ x: 0, y: 0 })),
  shallow,
)
const Session = createStoreContext(({ user }: { user: string }) => createStore(() => ({ user })))

export function View() {
  const [x, setX] = useField(usePoint, 'x')
  const { titles } = useTodos(useShallow((state) => ({ titles: state.titles })))
  const state: ExtractState<typeof counter> = useStore(counter)
  const ready: boolean = useHydration(useTodos)
  // @ts-expect-error -- no such key
  useField(usePoint, 'z')
  return (
    <Session.Provider user={titles.join()}>
      <button disabled={!ready} onClick={() => setX(x + state.n)}>
        {useTracked(usePoint).y.toFixed()}
      </button>
    </Session.Provider>
  )
}

// Published declarations name a middleware as `keyof StoreMutators`, from either entry.
declare module 'zustand' {
  interface StoreMutators<S, A> {
    'add-on': S & { addOn: A }
  }
}
type Names = (keyof StoreMutators<unknown, unknown> & keyof VanillaMutators<unknown, unknown>)[]
export const names: Names = ['zustand/persist', 'add-on']
