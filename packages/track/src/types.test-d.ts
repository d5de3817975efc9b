import { createStore } from '@stapel/core'
import { immer } from '@stapel/immer'
import { create, useTracked } from '@stapel/react'
import { computed, tracked } from '@stapel/track'
import { expectTypeOf, test } from 'vitest'

test('infers getters that use this', () => {
  const useCart = create(
    computed(() => ({
      items: [] as number[],
      get total() {
        return this.items.reduce((sum, item) => sum + item, 0)
      },
      get label() {
        return this.total.toFixed(2)
      },
    })),
  )
  expectTypeOf(useCart.getState().total).toEqualTypeOf<number>()
  expectTypeOf(useCart.getState().label).toEqualTypeOf<string>()
})

test('infers the state of a tracked store', () => {
  const useTable = create(tracked(computed(() => ({ rows: [1] }))))
  const useRows = () => useTracked(useTable).rows
  expectTypeOf(useRows).returns.toEqualTypeOf<number[]>()
})

test('passes the types of other middleware through', () => {
  interface Counter {
    count: number
    readonly double: number
    inc(): void
  }
  const store = createStore<Counter>()(
    immer(
      computed((set) => ({
        count: 0,
        get double() {
          return this.count * 2
        },
        inc: () => set((draft) => void draft.count++),
      })),
    ),
  )
  expectTypeOf(store.getState()).toEqualTypeOf<Counter>()
})
