import { create, createStore, useHydration, type StateCreator } from 'stapel'
import {
  createJSONStorage,
  deepMerge,
  migrations,
  persist,
  type PersistErrorCode,
  type PersistOptions,
  type PersistStatus,
  type StateStorage,
} from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { indexedDBStorage, syncTabs } from 'stapel/storage'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'

type Counter = { n: number; inc: () => void }
const counter: StateCreator<Counter, [['zustand/persist', unknown]]> = (set) => ({
  n: 0,
  inc: () => set(({ n }) => ({ n: n + 1 })),
})

test('the persisted part is inferred from partialize', () => {
  const store = createStore<Counter>()(
    persist(counter, {
      name: 'app',
      partialize: ({ n }) => ({ n }),
    }),
  )
  expectTypeOf(store.persist.getOptions()).toEqualTypeOf<
    Partial<PersistOptions<Counter, { n: number }>>
  >()
  // @ts-expect-error the persisted part has a number
  store.persist.setOptions({ partialize: () => ({ n: 'one' }) })
})

test('every option fits a store with a draft', () => {
  const useCounter = create<Counter>()(
    persist(
      immer((set) => ({ n: 0, inc: () => set((draft) => void draft.n++) })),
      {
        name: 'app',
        storage: indexedDBStorage({ from: createJSONStorage(() => localStorage) }),
        partialize: ({ n }) => ({ n }),
        migrate: migrations({ 1: (v0) => ({ n: v0.count }), 2: async (v1: { n: 1 }) => v1 }),
        merge: deepMerge,
        schema: z.object({ n: z.number() }),
        previousNames: ['old'],
        sync: syncTabs(),
        onError: (error) => expectTypeOf(error.code).toEqualTypeOf<PersistErrorCode>(),
      },
    ),
  )
  expectTypeOf(useCounter.persist.status()).toEqualTypeOf<PersistStatus>()
  expectTypeOf(() => useHydration(useCounter)).returns.toBeBoolean()
})

test('the state can be named on persist, or inferred with no annotation', () => {
  const named = create(persist<Counter>(counter, { name: 'app' }))
  expectTypeOf(named.getState()).toEqualTypeOf<Counter>()
  const inferred = create(persist(() => ({ n: 0 }), { name: 'app', merge: deepMerge }))
  expectTypeOf(inferred.getState()).toEqualTypeOf<{ n: number }>()
})

test('wrong options do not compile', () => {
  const strings = {} as StateStorage
  // @ts-expect-error a name is required
  persist(counter, {})
  // @ts-expect-error a storage of strings needs createJSONStorage
  persist(counter, { name: 'app', storage: strings })
  // @ts-expect-error the store is not persisted
  expectTypeOf(() => useHydration(createStore(() => ({ n: 0 })))).toBeFunction()
})
