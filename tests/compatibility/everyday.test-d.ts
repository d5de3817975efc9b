import { renderHook } from '@testing-library/react'
import create, {
  type ExtractState,
  type GetState,
  type SetState,
  type State,
  type StoreApi,
} from 'stapel'
import { create as createFromIndex } from 'stapel/index'
import { persist } from 'stapel/middleware'
import { shallow, useShallow } from 'stapel/shallow'
import { createStore } from 'stapel/vanilla'
import { expectTypeOf, it } from 'vitest'
import * as app from './everyday-app'
import type { Counter } from './everyday-app'

it('1: a typed store', () => {
  const [useCounter] = app.counters()
  expectTypeOf(useCounter()).toEqualTypeOf<Counter>()
  expectTypeOf(useCounter((state) => state.count)).toEqualTypeOf<number>()
  // @ts-expect-error count is a number
  useCounter.setState({ count: '1' })
  // @ts-expect-error a replacement is a whole state
  useCounter.setState({ count: 1 }, true)
})

it('2: older forms', () => {
  const store = createStore(persist(() => ({ count: 0 }), { name: 'a' }))
  expectTypeOf(create(store)((state) => state.count)).toEqualTypeOf<number>()
  expectTypeOf(createFromIndex(store).persist.hasHydrated()).toEqualTypeOf<boolean>()
  const config = (set: SetState<Counter>, get: GetState<Counter>) => ({
    count: 0,
    inc: () => set({ count: get().count }),
  })
  expectTypeOf(create<Counter>(config).getState()).toExtend<State>()
})

it('3: class instances', () => {
  expectTypeOf(app.wallets().getState().wallet).toEqualTypeOf<app.Wallet | undefined>()
})

it('4: async actions', () => {
  expectTypeOf(app.users(async () => []).getState().load).returns.toEqualTypeOf<Promise<void>>()
})

it('5: nested actions', () => {
  expectTypeOf(app.nestedActions()((state) => state.actions)).toEqualTypeOf<{ inc(): void }>()
})

it('6: detached functions', () => {
  const { useSettings } = app.detached()
  const { getState } = useSettings
  expectTypeOf(getState()).toEqualTypeOf<{ size: number; theme: string }>()
  expectTypeOf(getState()).toEqualTypeOf<ExtractState<typeof useSettings>>()
})

it('7: selectors that return objects', () => {
  const { useSettings } = app.detached()
  expectTypeOf(useSettings(({ size }) => ({ size }), shallow)).toEqualTypeOf<{ size: number }>()
  const maybe = useSettings(useShallow(({ size }) => (size ? { size } : undefined)))
  expectTypeOf(maybe).toEqualTypeOf<{ size: number } | undefined>()
})

it('8: state functions', () => {
  expectTypeOf(app.todos()((state) => state.completedCount())).toEqualTypeOf<number>()
})

it('9: devtools and labels', () => {
  const useCounter = app.labelled()
  useCounter.setState({ count: 1 }, undefined, { type: 'set', by: 1 })
  expectTypeOf(useCounter.devtools.cleanup).toEqualTypeOf<() => void>()
  // @ts-expect-error a label is a string or has a type
  useCounter.setState({ count: 1 }, false, 1)
})

it('10: storages', () => {
  expectTypeOf(app.inSession().getState()).toEqualTypeOf<Counter>()
  expectTypeOf(app.inFiles(new Map()).persist.rehydrate()).toEqualTypeOf<Promise<void>>()
})

it('11: slices', () => {
  app.zoo().setState((draft) => {
    expectTypeOf(draft.bears).toEqualTypeOf<string[]>()
  })
})

it('12: hand-written middleware', () => {
  app
    .makeCounter('a', [])
    .persist.onHydrate((state) => expectTypeOf(state).toEqualTypeOf<Counter>())
})

it('13: factories', () => {
  expectTypeOf(app.list(['a'])).toEqualTypeOf<StoreApi<app.List<string>>>()
})

it('14: renderHook', () => {
  expectTypeOf(renderHook(() => app.labelled()()).result.current).toEqualTypeOf<Counter>()
})
