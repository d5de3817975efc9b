import { create, createStore, type ExtractState, type StateCreator } from 'stapel'
import { combine, devtools, logger, persist, subscribeWithSelector } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { rootOf, slice, slices, task, type TaskStatus } from 'stapel/slices'
import { expectTypeOf, test } from 'vitest'

interface Item {
  id: string
  price: number
}
declare const item: Item
declare function sum(items: Item[]): number
declare function fetchResults(query: string, signal: AbortSignal): Promise<string[]>

const cart = slice({ items: [] as Item[] })
  .derive({ total: (s) => sum(s.items) })
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  .actions((set, get) => ({ add: (item: Item) => set((s) => ({ items: [...s.items, item] })) }))
const search = task((query: string, { signal }) => fetchResults(query, signal))

test('a persisted store of a slice and a task needs no annotation', () => {
  const useApp = create(persist(slices({ cart, search }), { name: 'app' }))
  expectTypeOf(useApp((s) => s.cart.total)).toEqualTypeOf<number>()
  expectTypeOf(useApp.getState().search.run('tea')).toEqualTypeOf<Promise<string[] | undefined>>()
  expectTypeOf(useApp.getState().search.status).toEqualTypeOf<TaskStatus>()
  expectTypeOf(useApp.persist.hasHydrated()).toEqualTypeOf<boolean>()
  // @ts-expect-error the query is a string
  useApp.getState().search.run(1)
  // @ts-expect-error the query is required
  useApp.getState().search.run()
  // @ts-expect-error nothing is mounted under this name
  useApp((s) => s.basket)
  // @ts-expect-error an item has a price
  useApp.getState().cart.add({ id: 'a' })
})

test('the state is inferred through middleware in any order', () => {
  type Cart = { items: Item[]; readonly total: number; add: (item: Item) => void }
  const name = { name: 'app' }
  expectTypeOf(create(cart).getState()).toEqualTypeOf<Cart>()
  expectTypeOf(create(devtools(persist(cart, name))).getState()).toEqualTypeOf<Cart>()
  expectTypeOf(create(immer(cart)).getState()).toEqualTypeOf<Cart>()
  expectTypeOf(create(logger(immer(persist(cart, name)))).getState()).toEqualTypeOf<Cart>()
  expectTypeOf(createStore(persist(immer(devtools(cart)), name)).getState()).toEqualTypeOf<Cart>()
  const app = slices({ cart })
  expectTypeOf(create(immer(devtools(app))).getState().cart).toEqualTypeOf<Cart>()
  expectTypeOf(create(logger(subscribeWithSelector(app))).getState().cart).toEqualTypeOf<Cart>()
  expectTypeOf(create(immer(search)).getState().data).toEqualTypeOf<string[] | undefined>()
})

test('middleware options see the inferred state', () => {
  create(
    logger(
      persist(slices({ cart, search }), { name: 'app', partialize: (s) => ({ cart: s.cart }) }),
    ),
  )
  create(persist(cart, { name: 'cart', partialize: (s) => ({ items: s.items }) }))
  // @ts-expect-error the cart has no such key
  create(persist(cart, { name: 'cart', partialize: (s) => ({ items: s.goods }) }))
})

test('set takes only data of the right type', () => {
  cart.actions((set, get) => ({
    check() {
      expectTypeOf(get().total).toEqualTypeOf<number>()
      set({ items: [] }, true, 'clear')
      set((s) => ({ ...s, items: s.total ? [] : s.items }))
      // @ts-expect-error wrong type
      set({ items: 1 })
      // @ts-expect-error wrong type from an updater
      set(() => ({ items: 1 }))
      // @ts-expect-error unknown key
      set({ goods: [] })
      // @ts-expect-error derived values cannot be set
      set({ total: 1 })
      // @ts-expect-error derived values cannot be assigned
      get().total = 1
      // @ts-expect-error replacing needs all of the data
      set({}, true)
    },
  }))
})

test('drafts are typed, and writable where the state is readonly', () => {
  slice({ tags: [] as readonly string[] })
    .actions((set) => ({
      tag: (tag: string) =>
        set((draft) => {
          draft.tags.push(tag)
          // @ts-expect-error tags are strings
          draft.tags.push(1)
        }),
    }))
    .reducers({
      pop(draft) {
        draft.tags.pop()
      },
    })
})

test('importing immer breaks no updater of class instances or of generic data', () => {
  class Wallet {
    #coins = 0
    count = () => this.#coins
  }
  slice({ wallets: [] as Wallet[] }).actions((set) => ({
    add: (wallet: Wallet) => set((s) => ({ wallets: [...s.wallets, wallet] })),
    prune: () => set((s) => ({ wallets: s.wallets.filter((wallet) => wallet.count()) })),
  }))
  const list = <T>() =>
    slice({ all: [] as T[] })
      .derive({ last: (s) => s.all.at(-1) })
      .actions((set) => ({
        add: (one: T) => set((s) => ({ all: [...s.all, one] })),
        drop: (one: T) => set((s) => ({ all: s.all.filter((other) => other !== one) })),
      }))
      .reducers({ only: (s, one: T) => ({ ...s, all: [one] }) })
  const { items } = createStore(slices({ items: list<Item>() })).getState()
  expectTypeOf(items.last).toEqualTypeOf<Item | undefined>()
  expectTypeOf(items.add).toEqualTypeOf<(one: Item) => void>()
})

test('a draft reaches into readonly items', () => {
  slice({ todos: [] as readonly { readonly done: boolean }[] }).actions((set) => ({
    finish: () =>
      set((draft) => {
        draft.todos.find((todo) => !todo.done)!.done = true
        draft.todos = draft.todos.filter((todo) => todo.done)
      }),
  }))
})

test('derived values chain and take arguments', () => {
  const state = createStore(
    cart
      .derive({ gross: (s) => s.total * 1.2 })
      .derive({ byId: (s, id: string) => s.items.find((item) => item.id === id) }),
  ).getState()
  expectTypeOf(state.gross).toEqualTypeOf<number>()
  expectTypeOf(state.byId).toEqualTypeOf<(id: string) => Item | undefined>()
  // @ts-expect-error not derived yet
  cart.derive({ net: (s) => s.gross })
  // @ts-expect-error only `Function.length` tells a value from a function, and it skips defaults
  cart.derive({ first: (s, count: number = 1) => s.items.slice(0, count) })
})

test('later actions see earlier ones and may change their type', () => {
  const extended = cart.actions((_set, get) => {
    const { add } = get()
    return { add: (...items: Item[]) => items.map(add).length }
  })
  expectTypeOf(createStore(extended).getState().add(item, item)).toEqualTypeOf<number>()
  // @ts-expect-error actions are functions
  cart.actions(() => ({ count: 1 }))
})

test('reducers become actions without their first parameter', () => {
  const counter = slice({ count: 0, step: 1 }).reducers({
    add: (s, by: number) => ({ ...s, count: s.count + by }),
    next: (s) => ({ count: s.count + s.step }),
    jump: (s, to?: number) => ({ ...s, count: to ?? 10 }),
  })
  const state = createStore(counter).getState()
  expectTypeOf(state.add).toEqualTypeOf<(by: number) => void>()
  expectTypeOf(state.next).toEqualTypeOf<() => void>()
  state.jump()
  // @ts-expect-error the count is a number
  counter.reducers({ spoil: () => ({ count: 'many' }) })
})

test('a slice of one value has its actions on the store', () => {
  const count = slice(0).reducers({ add: (n, by: number) => n + by })
  const store = create(persist(count, { name: 'count' }))
  expectTypeOf(store.getState()).toEqualTypeOf<number>()
  expectTypeOf(store.actions.add).toEqualTypeOf<(by: number) => void>()
  const app = create(slices({ count, open: slice(false).reducers({ flip: (open) => !open }) }))
  expectTypeOf(app.getState()).toEqualTypeOf<{ count: number; open: boolean }>()
  app.slices.open.actions.flip()
  // @ts-expect-error a number has no room for derived values
  count.derive({})
})

test('slices nests, and mounts config functions with or without middleware', () => {
  interface Bears {
    bears: number
    more: () => void
  }
  const bears: StateCreator<Bears> = (set) => ({ bears: 0, more: () => set({ bears: 1 }) })
  const drafted: StateCreator<Bears, [['zustand/immer', never]]> = bears as never
  const app = create(
    immer(
      slices({
        shop: slices({ cart, saved: persist(cart, { name: 'saved' }) }),
        bears,
        drafted,
        own: immer(cart),
        theme: () => ({ dark: false }),
        lazy: slice(() => ({ url: new URL('about:blank') })),
        counter: combine({ n: 0 }, (set) => ({ inc: () => set((s) => ({ n: s.n + 1 })) })),
      }),
    ),
  )
  const state = app.getState()
  expectTypeOf(state.shop.saved.total).toEqualTypeOf<number>()
  expectTypeOf(state.bears).toEqualTypeOf<Bears>()
  expectTypeOf(state.own.items).toEqualTypeOf<Item[]>()
  expectTypeOf(state.theme.dark).toEqualTypeOf<boolean>()
  expectTypeOf(state.lazy.url).toEqualTypeOf<URL>()
  expectTypeOf(state.counter.n).toEqualTypeOf<number>()
  expectTypeOf(app.slices.shop.slices.saved.persist.hasHydrated()).toEqualTypeOf<boolean>()
  // @ts-expect-error this one is not persisted by itself
  app.slices.shop.slices.cart.persist.hasHydrated()
  // @ts-expect-error data is not a config function
  slices({ theme: { dark: false } })
})

test('a slice and a task reach the root by the part they name', () => {
  const auth = slice({ token: '' })
  type Needs = { auth: ReturnType<typeof auth> }
  const orders = slice({}).actions((_set, _get, store) => ({
    token: () => rootOf<Needs>(store).getState().auth.token,
    // @ts-expect-error not part of what was named
    other: () => rootOf<Needs>(store).getState().cart,
    all(): number {
      return rootOf<App>(store).getState().cart.total
    },
  }))
  const whoami = task((_, { getRoot }) => getRoot<Needs>().auth.token)
  const app = create(slices({ auth, cart, orders, whoami }))
  type App = ExtractState<typeof app>
  expectTypeOf(app.getState().orders.token()).toEqualTypeOf<string>()
  expectTypeOf(app.getState().whoami.run).toEqualTypeOf<() => Promise<string | undefined>>()
})

test('the input of a task may be absent or optional', () => {
  const { load, page } = createStore(
    slices({ load: task(async () => 1), page: task(async (at?: number) => at ?? 0) }),
  ).getState()
  load.run()
  page.run()
  page.run(2)
  // @ts-expect-error takes nothing
  load.run(2)
})
