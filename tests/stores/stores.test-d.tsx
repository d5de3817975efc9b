import {
  create,
  createStore,
  createStoreContext,
  getField,
  resetStore,
  setField,
  subscribeField,
  useField,
  useSyncProps,
} from 'stapel'
import { subscribeWithSelector } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { expectTypeOf, test } from 'vitest'

interface Profile {
  name: string
  mode: 'light' | 'dark'
  tags: string[]
  onClose: (() => void) | null
}

const useProfile = create<Profile>()(
  subscribeWithSelector(immer(() => ({ name: '', mode: 'light', tags: [], onClose: null }))),
)

test('a key decides the type of its value', () => {
  expectTypeOf(getField(useProfile, 'tags')).toEqualTypeOf<string[]>()
  subscribeField(useProfile, 'name', (name) => expectTypeOf(name).toEqualTypeOf<string>())
  setField(useProfile, 'mode', 'dark')
  setField(useProfile, 'mode', (mode) => (mode === 'dark' ? 'light' : 'dark'))
  setField(useProfile, 'onClose', () => () => {})
  resetStore(useProfile)
  // @ts-expect-error no such key
  getField(useProfile, 'age')
  // @ts-expect-error no such mode
  setField(useProfile, 'mode', 'blue')
  // @ts-expect-error a function is an updater, and this one returns nothing
  setField(useProfile, 'onClose', () => {})
  // @ts-expect-error an updater returns the next value
  setField(useProfile, 'tags', (tags) => void tags.push('a'))
})

test('useField is typed by its key, or by the whole state', function useChecks() {
  const [tags, setTags] = useField(useProfile, 'tags')
  expectTypeOf(tags).toEqualTypeOf<string[]>()
  setTags((current) => [...current, 'a'])
  // @ts-expect-error tags are strings
  setTags([1])
  // @ts-expect-error no such key
  useField(useProfile, 'age')
  const [open, setOpen] = useField(createStore(() => false))
  expectTypeOf(open).toEqualTypeOf<boolean>()
  setOpen((current) => !current)
})

test("a context takes its factory's props and gives its store", function useChecks() {
  const Counter = createStoreContext(({ start }: { start: number }) =>
    createStore(subscribeWithSelector(() => ({ count: start }))),
  )
  expectTypeOf(Counter.useStore((state) => state.count)).toEqualTypeOf<number>()
  expectTypeOf(Counter.useStore()).toEqualTypeOf<{ count: number }>()
  Counter.useStoreApi().subscribe((state) => state.count, console.log)
  useSyncProps(Counter.useStoreApi(), { count: 1 })
  // @ts-expect-error not a key of the state
  useSyncProps(Counter.useStoreApi(), { start: 1 })
  const Bare = createStoreContext(() => createStore(() => 0))
  const Optional = createStoreContext((props?: { start?: number }) =>
    createStore(() => props?.start),
  )
  return [
    <Counter.Provider start={1}>text</Counter.Provider>,
    <Bare.Provider key="a">text</Bare.Provider>,
    <Optional.Provider start={1} />,
    // @ts-expect-error start is required
    <Counter.Provider />,
  ]
})
