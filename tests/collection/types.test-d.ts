import { castDraft, type Draft } from 'immer'
import { collection, type Collection } from 'stapel/collection'
import { immer } from 'stapel/middleware/immer'
import { slice, type SliceSet } from 'stapel/slices'
import { createStore, type StateCreator } from 'stapel/vanilla'
import { expectTypeOf, it } from 'vitest'

interface Todo {
  done: boolean
}
type Rows = Collection<string, Todo>

it('infers its keys and values, and is a ReadonlyMap', () => {
  const rows = collection([['a', { done: false }]])
  expectTypeOf(rows.with('a', { done: true }).without('b')).toEqualTypeOf<
    Collection<string, { done: boolean }>
  >()
  expectTypeOf(rows).toExtend<ReadonlyMap<string, Todo>>()
  // @ts-expect-error -- it cannot be changed
  rows.set('a', { done: true })
})

it('stays a collection in a draft, while what lies around it becomes writable', () => {
  interface State {
    readonly rows: Rows
    readonly boards: readonly { readonly cards?: Rows; readonly tags: readonly string[] }[]
    readonly names: ReadonlyMap<string, string>
    readonly at: Date | null
    add(key: string): void
  }
  createStore<State>()(
    immer((set) => ({
      rows: collection(),
      boards: [],
      names: new Map(),
      at: null,
      add: (key) =>
        set((draft) => {
          draft.rows = draft.rows.with(key, { done: false })
          draft.boards.push({ cards: collection(), tags: [] })
          draft.boards[0]!.cards = draft.boards[0]!.cards?.without(key)
          draft.boards[0]!.tags.push(key)
          draft.names.set(key, key)
          draft.at = new Date()
          draft.add(key)
          expectTypeOf(draft.rows).toEqualTypeOf<Rows>()
        }),
    })),
  )
})

it("leaves the draft of any other state immer's own, also with a type parameter in it", () => {
  interface State<T> {
    value: T
    items: T[]
    bytes: Uint8Array
  }
  const change = <T>(initial: State<T>, recipe: (draft: Draft<State<T>>) => void) => {
    const store = createStore<State<T>>()(immer(() => initial))
    store.setState(recipe)
    store.setState((draft) => void draft.items.push(castDraft(initial.value)))
  }
  const whole = <T extends { n: number }>(initial: T) =>
    createStore<T>()(immer(() => initial)).setState((draft) => void (draft.n + 1))
  const read = <T extends { n: number }>(set: SliceSet<T>) => set((state) => void (state.n + 1))
  expectTypeOf([change, whole, read]).toBeArray()
})

it('stays one behind an alias of StateCreator', () => {
  type WithImmer<T> = StateCreator<T, [['zustand/immer', never]]>
  const config: WithImmer<{ rows: Rows; clear(): void }> = (set) => ({
    rows: collection(),
    clear: () => set((draft) => void (draft.rows = draft.rows.without('a'))),
  })
  expectTypeOf(config).toBeFunction()
})

it('is data in a slice', () => {
  const todos = slice({ rows: collection<string, Todo>() }).actions((set) => ({
    add: (key: string) => set(({ rows }) => ({ rows: rows.with(key, { done: false }) })),
    clear: () => set((draft) => void (draft.rows = collection())),
  }))
  expectTypeOf(createStore(todos).getState().rows).toEqualTypeOf<Rows>()
})
