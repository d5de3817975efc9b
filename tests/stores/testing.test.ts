import { createStore } from 'stapel'
import { undoable, unstable_ssrSafe } from 'stapel/middleware'
import { slices } from 'stapel/slices'
import { createMemoryStorage, resetAllStores } from 'stapel/testing'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'

afterEach(() => void vi.useRealTimers())

test('resetAllStores resets every store, shared constants included, without a warning', () => {
  const warn = vi.spyOn(console, 'warn')
  const defaults = { tags: new Set() }
  const tags = createStore(() => ({ ...defaults }))
  const { getState, setState } = createStore(() => 0)
  createStore(unstable_ssrSafe(() => ({ user: null })))
  for (let round = 0; round < 2; round++) {
    tags.getState().tags.add('a')
    setState(1)
    resetAllStores()
    expect([tags.getState().tags.size, getState()]).toEqual([0, 0])
  }
  expect(warn).not.toHaveBeenCalled()
})

test('resetAllStores runs a config function once each time', () => {
  const config = vi.fn(() => ({}))
  const store = createStore(config)
  resetAllStores()
  resetAllStores()
  expect(config).toHaveBeenCalledTimes(3)
  expect(store.getState()).toEqual({})
})

test('a listener that throws is reported after every store was reset', () => {
  const stores = [0, 1, 2].map(() => createStore(() => ({ count: 0 })))
  stores.forEach((store) => store.setState({ count: 1 }))
  onTestFinished(stores[1].subscribe(() => JSON.parse('{')))
  expect(resetAllStores).toThrow(SyntaxError)
  expect(stores.map((store) => store.getState().count)).toEqual([0, 0, 0])
})

test('a store that the app has dropped can be collected', async () => {
  const dropped = new WeakRef(createStore(() => ({ list: [] })).getState())
  await vi.waitFor(async () => {
    await new Promise((resolve) => setTimeout(resolve))
    gc()
    expect(dropped.deref()).toBeUndefined()
  }, 10_000)
})

test('resetAllStores says so where it cannot work', () => {
  vi.stubEnv('NODE_ENV', 'production')
  expect(resetAllStores).toThrow(/NODE_ENV/)
})

test('a memory storage is synchronous by default, and lists its calls', () => {
  const { getItem, setItem, removeItem, items, calls } = createMemoryStorage({ items: { a: '1' } })
  expect([getItem('a'), getItem('toString')]).toEqual(['1', null])
  setItem('b', '2')
  removeItem('a')
  expect([...items]).toEqual([['b', '2']])
  expect(calls.slice(2)).toEqual([
    { method: 'setItem', key: 'b', value: '2' },
    { method: 'removeItem', key: 'a' },
  ])
})

test('a delayed call takes effect when its wait ends', async () => {
  vi.useFakeTimers()
  const memory = createMemoryStorage({ delay: ({ value }) => (value === 'slow' ? 50 : 10) })
  memory.setItem('a', 'slow')
  memory.setItem('a', 'fast')
  await vi.advanceTimersByTimeAsync(49)
  expect(memory.items.get('a')).toBe('fast')
  await vi.advanceTimersByTimeAsync(1)
  memory.delay = 0
  await expect(memory.getItem('a')).resolves.toBe('slow')
})

test('a promise as the delay holds a call until the test lets it go', async () => {
  let release
  const gate = new Promise((resolve) => (release = resolve))
  const memory = createMemoryStorage({ delay: () => gate })
  const write = memory.setItem('a', '1')
  await new Promise((resolve) => setTimeout(resolve))
  expect(memory.items.size).toBe(0)
  release()
  await write
  expect(memory.items.get('a')).toBe('1')
})

test('a fault throws or rejects, and changes nothing', async () => {
  const full = new Error('full')
  const memory = createMemoryStorage({ fault: ({ key }) => key === 'big' && full })
  expect(() => memory.setItem('big', '1')).toThrow(full)
  memory.delay = 0
  memory.failNext('setItem')
  await expect(memory.setItem('a', '1')).rejects.toThrow(/setItem failed on purpose/)
  expect(memory.items.size).toBe(0)
  await memory.setItem('a', '2')
  expect(memory.items.get('a')).toBe('2')
  expect(() => memory.failNext('write')).toThrow(/but got "write"/)
})

test('resetAllStores clears the undo history of a mounted slice', () => {
  const store = createStore(slices({ deep: slices({ it: undoable(() => ({ n: 0 })) }) }))
  const part = store.slices.deep.slices.it
  part.setState({ n: 1 })
  resetAllStores()
  part.history.undo()
  expect(part.getState().n).toBe(0)
})
