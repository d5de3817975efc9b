import {
  create,
  createStore,
  type StateCreator,
  type StoreApi,
  type StoreMutatorIdentifier,
} from 'stapel'
import {
  combine,
  computed,
  createJSONStorage,
  defineMiddleware,
  devtools,
  logger,
  persist,
  stack,
  tracked,
  undoable,
  type AnyState,
} from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { describe, expectTypeOf, it } from 'vitest'

interface Counter {
  n: number
  inc: () => void
}

const counter: StateCreator<Counter> = (set) => ({ n: 0, inc: () => set({ n: 1 }) })

const snapshots = defineMiddleware((store, options?: { keep?: (state: AnyState) => boolean }) => {
  const kept: AnyState[] = []
  return {
    onCommit: ({ state }) => void (options?.keep?.(state) && kept.push(state)),
    api: {
      snapshots: {
        all: () => kept,
        later: async () => store.getState(),
        restore: (state: AnyState) => store.setState(state, true),
        patch: (part: Partial<AnyState>) => store.setState(part),
        since: new Date(),
        identity: <V>(value: V) => value,
      },
    },
  }
})

describe('defineMiddleware', () => {
  it("gives what it adds, and its options, the store's state type", () => {
    const store = create<Counter>()(
      persist(
        snapshots(
          immer((set, _get, api) => ({
            n: 0,
            inc: () => set((draft) => void (draft.n = api.snapshots.all().length)),
          })),
          { keep: (state) => state.n > 0 },
        ),
        { name: 'a' },
      ),
    )
    expectTypeOf(store.snapshots.all()).toEqualTypeOf<Counter[]>()
    expectTypeOf(store.snapshots.later()).toEqualTypeOf<Promise<Counter>>()
    expectTypeOf(store.snapshots.restore).parameters.toEqualTypeOf<[Counter]>()
    expectTypeOf(store.snapshots.patch).parameters.toEqualTypeOf<[Partial<Counter>]>()
    expectTypeOf(store.snapshots.since).toEqualTypeOf<Date>()
    expectTypeOf(store.snapshots.identity(1 as const)).toEqualTypeOf<1>()
    expectTypeOf(store.persist.hasHydrated()).toEqualTypeOf<boolean>()
  })

  it('adds nothing unless asked, and infers the state', () => {
    const quiet = defineMiddleware(() => ({
      set: (next) => (update, replace) => next(update, replace, 'quiet'),
    }))
    const store = createStore(quiet(() => ({ n: 0 })))
    expectTypeOf(store).toEqualTypeOf<StoreApi<{ n: number }>>()
  })

  it('takes a setup function that returns no hooks', () => {
    const watch = defineMiddleware((store) => void store.subscribe(() => {}))
    expectTypeOf(createStore(watch(counter))).toEqualTypeOf<StoreApi<Counter>>()
  })

  it('requires options that are not optional', () => {
    const named = defineMiddleware((_store, options: { name: string }) => ({
      api: { title: options.name },
    }))
    expectTypeOf(createStore(named(counter, { name: 'a' })).title).toEqualTypeOf<string>()
    // @ts-expect-error the name is missing
    named(counter)
  })

  it('can ask for a shape of state', () => {
    const positive = defineMiddleware((store: StoreApi<{ n: number }>) => ({
      onCommit: ({ state }) => void (state.n < 0 && store.setState({ n: 0 })),
    }))
    expectTypeOf(createStore(positive(counter)).getState()).toEqualTypeOf<Counter>()
    // @ts-expect-error there is no n
    positive(() => ({ text: '' }))
  })
})

describe('stack', () => {
  type Mutators = [StoreMutatorIdentifier, unknown][]
  const typed = <T, A extends Mutators = [], B extends Mutators = []>(
    config: StateCreator<T, A, B>,
    _options: { level: number },
  ) => config
  const simple = <T>(config: StateCreator<T>): StateCreator<T> => config

  const app = stack({
    devtools,
    persist: [persist, { version: 1, storage: createJSONStorage(() => sessionStorage) }],
    undoable,
    immer,
    logger: [logger, (name: string) => ({ name: `app:${name}` })],
    snapshots,
    typed,
    simple,
  })

  it('infers what every entry adds, and types the options of each', () => {
    const store = create<Counter>()(
      app((set) => ({ n: 0, inc: () => set((draft) => void draft.n++, false, 'inc') }), {
        name: 'counter',
        persist: { partialize: (state) => ({ n: state.n }) },
        undoable: { limit: 5, partialize: (state) => state.n },
        snapshots: { keep: (state) => state.n > 0 },
        typed: { level: 1 },
      }),
    )
    store.persist.onFinishHydration((state) => expectTypeOf(state).toEqualTypeOf<Counter>())
    store.setState((draft) => void draft.n++)
    store.devtools.cleanup()
    expectTypeOf(store.history.canUndo()).toEqualTypeOf<boolean>()
    expectTypeOf(store.snapshots.all()).toEqualTypeOf<Counter[]>()
  })

  it('infers the state', () => {
    const store = create(
      app(() => ({ n: 0 }), { name: 'a', persist: { partialize: ({ n }) => ({ n }) } }),
    )
    expectTypeOf(store.getState()).toEqualTypeOf<{ n: number }>()
  })

  it('leaves out what is switched off, and makes optional what may be', () => {
    const flag = Math.random() > 0.5
    const store = createStore(
      app(counter, {
        name: 'a',
        persist: false,
        undoable: flag,
        logger: { filter: (record) => !record.truncated },
      }),
    )
    expectTypeOf(store).not.toHaveProperty('persist')
    expectTypeOf(store.history?.canUndo()).toEqualTypeOf<boolean | undefined>()

    const partly = stack({ persist: flag && persist, undoable: [undoable, false], logger: false })
    expectTypeOf(createStore(partly(counter)).persist?.hasHydrated()).toEqualTypeOf<
      boolean | undefined
    >()
    expectTypeOf(createStore(partly(counter))).not.toHaveProperty('history')
    expectTypeOf(
      createStore(partly(counter, { undoable: true })).history.canUndo(),
    ).toEqualTypeOf<boolean>()
    expectTypeOf(
      createStore(partly(counter, { undoable: { partialize: ({ n }) => n } })).history.canUndo(),
    ).toEqualTypeOf<boolean>()
  })

  it('gives drafts to a middleware inside it', () => {
    const store = create(
      app(
        combine({ n: 0 }, (set) => ({ inc: () => set((draft) => void draft.n++) })),
        { name: 'a', persist: false },
      ),
    )
    expectTypeOf(store.getState().n).toEqualTypeOf<number>()
    const inner = create<Counter>()(
      app(
        tracked((set) => ({ n: 0, inc: () => set((draft) => void draft.n++) })),
        { name: 'a' },
      ),
    )
    expectTypeOf(inner.persist.hasHydrated()).toEqualTypeOf<boolean>()
  })

  it('infers all that a nested stack or a hand-written composition adds', () => {
    const both = <T>(
      config: StateCreator<T, [['zustand/devtools', never], ['zustand/persist', unknown]]>,
    ) => devtools(persist(config, { name: 'a' }))
    const store = createStore(stack({ both, inner: stack({ undoable, immer }) })(counter))
    store.setState((draft) => void draft.n++)
    expectTypeOf(store.devtools.cleanup()).toEqualTypeOf<void>()
    expectTypeOf(store.persist.hasHydrated()).toEqualTypeOf<boolean>()
    expectTypeOf(store.history.canUndo()).toEqualTypeOf<boolean>()
  })

  it('types the name in shared options, and takes a flag before them', () => {
    const flag = Math.random() > 0.5
    const named = stack({
      persist: [persist, (name) => ({ name: name.toUpperCase() })],
      undoable: [flag && undoable, { limit: 5 }],
    })
    const store = createStore(named(counter, { name: 'a' }))
    expectTypeOf(store.history?.canUndo()).toEqualTypeOf<boolean | undefined>()
    // @ts-expect-error limit is a number
    stack({ undoable: [flag && undoable, { limit: '5' }] })
  })

  it('refuses wrong options and drafts without immer', () => {
    // @ts-expect-error version is a number
    stack({ persist: [persist, { version: '1' }] })
    // @ts-expect-error limit is a number
    app(counter, { undoable: { limit: '5' } })
    // @ts-expect-error not in the stack
    app(counter, { tracked: true })
    // @ts-expect-error the updater returns nothing
    createStore(app(counter, { immer: false })).setState((state) => void state.n++)
  })
})

it('keeps a named state type, literals and all, through a tall stack', () => {
  type Look = { mode: 'light' | 'dark'; tags: string[]; user: string | null }
  const look = create<Look>()(
    undoable(tracked(logger(computed(immer(() => ({ mode: 'light', tags: [], user: null })))))),
  )
  expectTypeOf(look.getState()).toEqualTypeOf<Look>()
})
