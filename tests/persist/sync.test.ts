// @vitest-environment jsdom
import { createJSONStorage, deepMerge, syncTabs } from 'stapel/middleware'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { disk, open, record, stored, writes } from './support'

let count = 0
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 2 })

/** Opens tabs on one storage, under a name that no other test has. */
function browser(initial, shared = {}) {
  const memory = disk()
  const name = `tabs-${count++}`
  const tab = (options = {}) =>
    open(memory, () => initial, { name, sync: syncTabs(), ...shared, ...options })
  return { memory, name, tab }
}

test.each([{}, { merge: deepMerge }])(
  'a change reaches the other tab with no echo, and leaves its other keys alone under %o',
  async (options) => {
    const act = () => {}
    const { memory, tab } = browser({ a: { act }, b: { n: 0 }, gone: 1 }, options)
    const [first, second] = [tab(), tab()]
    const { b } = second.getState()
    first.setState({ a: { act, seen: new Set([1]) }, b: { n: 0 } }, true)
    await until(() => expect(second.getState()).toEqual({ a: { act, seen: new Set([1]) }, b }))
    expect(second.getState().b).toBe(b)
    // Messages keep their order, so an echo would have come before this change.
    second.setState({ b: { n: 1 } })
    await until(() => expect(first.getState().b).toEqual({ n: 1 }))
    expect(writes(memory)).toHaveLength(2)
  },
)

test('changes made at once to different keys all end up in both tabs and the storage', async () => {
  const { memory, name, tab } = browser({ a: 0, b: 0, same: '' })
  const [first, second] = [tab(), tab()]
  for (let n = 1; n <= 20; n++) {
    first.setState({ a: n, same: 'first' + n })
    second.setState({ b: n, same: 'second' + n })
  }
  await until(() => {
    expect(first.getState()).toMatchObject({ a: 20, b: 20 })
    expect([second.getState(), stored(memory, name)]).toEqual([first.getState(), first.getState()])
  })
})

test("an unsaved change survives another tab's write, and then wins", async () => {
  const { tab } = browser({ a: 0, b: 0 })
  const [first, second] = [tab(), tab({ debounce: 60_000 })]
  second.setState({ b: 'unsaved' })
  first.setState({ a: 1, b: 1 })
  await until(() => expect(second.getState()).toEqual({ a: 1, b: 'unsaved' }))
  await second.persist.flush()
  await until(() => expect(first.getState()).toEqual({ a: 1, b: 'unsaved' }))
})

test('a tab can change a value back to what it last wrote', async () => {
  const { memory, name, tab } = browser(0)
  const [first, second] = [tab(), tab()]
  first.setState(1)
  await until(() => expect(second.getState()).toBe(1))
  second.setState(2)
  await until(() => expect(first.getState()).toBe(2))
  first.setState(1)
  await until(() => expect([second.getState(), stored(memory, name)]).toEqual([1, 1]))
})

test('a change made before hydration reaches the other tab', async () => {
  // Within one millisecond, and before the new tab has heard from the first.
  vi.spyOn(Date, 'now').mockReturnValue(5000)
  const { memory, tab } = browser({ list: [] })
  const first = tab()
  first.setState({ list: ['a'] })
  memory.delay = 0
  tab().setState(({ list }) => ({ list: [...list, 'b'] }))
  await until(() => expect(first.getState().list).toEqual(['a', 'b']))
})

test('a tab opened after a clear does not get the old data from an open one', async () => {
  const { memory, name, tab } = browser({ secret: '' })
  const first = tab()
  first.setState({ secret: 'old' })
  await first.persist.clearStorage()
  const second = tab()
  // The answer to its greeting names a change, and sends it to the storage for a second look.
  const reads = () => memory.calls.filter((call) => call.key === name && call.method === 'getItem')
  await until(() => expect(reads()).toHaveLength(3))
  expect(second.getState().secret).toBe('')
})

test('an older app stops writing once a newer one has written', async () => {
  const { memory, name, tab } = browser({ n: 0 })
  const [old, updated] = [tab(), tab({ version: 1 })]
  updated.setState({ n: 1 })
  await until(() => expect(old.codes()).toEqual(['newer']))
  old.setState({ n: 2 })
  expect(memory.items.get(name)).toBe(record({ n: 1 }, 1))
})

test('a change that fails the schema is reported and not applied', async () => {
  const { tab } = browser({ n: 0 })
  const [first, second] = [tab(), tab({ schema: z.object({ n: z.number() }) })]
  first.setState({ n: 'five' })
  await until(() => expect(second.codes()).toEqual(['sync']))
  expect(second.getState()).toEqual({ n: 0 })
})

test('a tab that found a damaged record still hears of changes', async () => {
  const { memory, name, tab } = browser({ n: 0 })
  memory.items.set(name, '{')
  const [first, second] = [tab(), tab()]
  first.setState({ n: 1 })
  await until(() => expect(second.getState().n).toBe(1))
})

test('tabs follow a new name', async () => {
  const { name, tab } = browser({ n: 0 })
  const [stays, moves, other] = [tab(), tab(), tab({ name: `${name}-other` })]
  moves.persist.setOptions({ name: `${name}-other` })
  await moves.persist.rehydrate()
  moves.setState({ n: 1 })
  await until(() => expect(other.getState().n).toBe(1))
  expect(stays.getState().n).toBe(0)
})

test('a write by a page without syncTabs arrives through the storage event', () => {
  const { name, tab } = browser({ n: 0 }, { storage: createJSONStorage(() => localStorage) })
  const store = tab()
  localStorage.setItem(name, record({ n: 1 }))
  window.dispatchEvent(new StorageEvent('storage', { key: name }))
  expect(store.getState()).toEqual({ n: 1 })
})

test('no edit is lost when a storage event comes before the tabs have met', async () => {
  const { memory, name, tab } = browser({ a: 0, b: 0 })
  const [first, second] = [tab(), tab()]
  first.setState({ a: 1 })
  second.setState({ b: 1 })
  window.dispatchEvent(new StorageEvent('storage', { key: name }))
  await until(() => {
    const all = [first.getState(), second.getState(), stored(memory, name)]
    expect(all).toEqual(Array(3).fill({ a: 1, b: 1 }))
  })
})

test('a damaged record is backed up once, whichever tabs found it', async () => {
  const { memory, name, tab } = browser({ n: 0 })
  memory.items.set(name, '{')
  const [first, second] = [tab(), tab()]
  first.setState({ n: 1 })
  await until(() => expect(second.getState().n).toBe(1))
  second.setState({ n: 2 })
  expect(await second.persist.getBackups()).toEqual(['{'])
})

test('an edit builds on the last one when a stale storage event comes in between', async () => {
  const { name, tab } = browser({ a: 0, b: 0 })
  const [first, second] = [tab(), tab()]
  first.setState({ a: 1 })
  second.setState({ b: 1 })
  window.dispatchEvent(new StorageEvent('storage', { key: name }))
  first.setState(({ a }) => ({ a: a + 1 }))
  await until(() => expect(second.getState()).toEqual({ a: 2, b: 1 }))
})

test('a page without syncTabs can change a value back', async () => {
  const { memory, name, tab } = browser({ n: 0 })
  const store = tab()
  store.setState({ n: 1 })
  memory.items.set(name, record({ n: 0 }))
  window.dispatchEvent(new StorageEvent('storage', { key: name }))
  await until(() => expect(store.getState()).toEqual({ n: 0 }))
})
