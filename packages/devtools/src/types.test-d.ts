import { createStore, type StateCreator } from '@stapel/core'
import { devtools, type DevtoolsOptions, type NamedSet } from '@stapel/devtools'
import { immer } from '@stapel/immer'
import { expectTypeOf, it } from 'vitest'

interface Shop {
  count: number
  cart: { add(item: string): void }
  parent?: Shop
}

const shop: StateCreator<Shop, [['zustand/devtools', never]]> = (set) => ({
  count: 0,
  cart: { add: (item) => set({ count: 1 }, false, { type: 'add', item }) },
})

it('adds cleanup and keeps the state type', () => {
  const store = createStore<Shop>()(devtools(shop))
  expectTypeOf(store.devtools.cleanup).toEqualTypeOf<() => void>()
  expectTypeOf(store.getState()).toEqualTypeOf<Shop>()
  expectTypeOf(store.setState).toExtend<NamedSet<Shop>>()
  // @ts-expect-error a replacement is a whole state
  store.setState({ count: 1 }, true, 'replace')
})

it('keeps drafts on either side of it', () => {
  const outside = createStore<{ n: number }>()(devtools(immer(() => ({ n: 0 }))))
  const inside = createStore<{ n: number }>()(immer(devtools(() => ({ n: 0 }))))
  outside.setState((draft) => void draft.n++, false, 'inc')
  inside.setState((draft) => void draft.n++, false, 'inc')
  expectTypeOf(inside.getState()).toEqualTypeOf<{ n: number }>()
})

it('checks the options', () => {
  const options: DevtoolsOptions = { name: 'shop', maxAge: 5, serialize: { options: true } }
  createStore<Shop>()(devtools(shop, options))
  createStore<Shop>()(
    devtools(shop, {
      actionCreators: { 'cart.*': true, 'cart.add': false, seed: (n: number) => n },
    }),
  )
  // @ts-expect-error a mask offers actions, and cannot be one
  createStore<Shop>()(devtools(shop, { actionCreators: { '*': () => {} } }))
  // @ts-expect-error a name is a string
  createStore<Shop>()(devtools(shop, { name: 1 }))
})
