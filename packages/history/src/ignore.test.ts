import { batch, createStore } from '@stapel/core'
import { channelOf, withContext } from '@stapel/core/internal'
import { undoable } from '@stapel/history'
import { slices } from '@stapel/slices'
import { describe, expect, it, vi } from 'vitest'

function setUp(initial) {
  const store = createStore(undoable(() => initial))
  const set = store.setState
  const receive = (update) => withContext(channelOf(store), { origin: 'sync' }, () => set(update))
  const setIgnored = (update) => store.history.ignore(() => set(update))
  return { store, set, receive, setIgnored, get: store.getState, ...store.history }
}

it('makes no step, keeps the redo, and stays through undo and redo', () => {
  const { set, setIgnored, get, undo, redo, canUndo } = setUp({ id: 1, loading: false })
  set({ id: 2 })
  setIgnored({ loading: true })
  undo()
  expect([get(), canUndo()]).toEqual([{ id: 1, loading: true }, false])
  setIgnored({ loading: false })
  redo()
  expect(get()).toEqual({ id: 2, loading: false })
})

it('returns the result, nests, and ends when the function throws', () => {
  const { set, get, ignore, undo } = setUp({ a: 0, b: 0 })
  const failing = () => {
    expect(ignore(() => 'result')).toBe('result')
    set({ a: 1 })
    throw new Error('stop')
  }
  expect(() => ignore(failing)).toThrow('stop')
  set({ b: 1 })
  undo()
  undo()
  expect(get()).toEqual({ a: 1, b: 0 })
})

it("covers a listener's answer, and can be that answer", () => {
  const { store, set, setIgnored, get, undo, canUndo } = setUp({ a: 0, echo: 0, b: 0, seen: 0 })
  store.subscribe(({ a, b, echo, seen }) => {
    if (a !== echo) set({ echo: a })
    if (b > seen) setIgnored({ seen: b })
  })
  setIgnored({ a: 1 })
  expect(canUndo()).toBe(false)
  set({ b: 1 })
  undo()
  expect(get()).toEqual({ a: 1, echo: 1, b: 0, seen: 1 })
})

it.each(['batch', 'group'])('leaves a %s one step, without what was ignored in it', (kind) => {
  const { store, set, setIgnored, get, group, undo, canUndo } = setUp({ a: 0, b: 0, c: 0, d: 0 })
  const listener = vi.fn()
  store.subscribe(listener)
  const change = () => [setIgnored({ a: 1 }), set({ b: 1 }), setIgnored({ c: 1 }), set({ d: 1 })]
  if (kind === 'batch') batch(store, change)
  else group(change)
  expect(listener).toHaveBeenCalledTimes(kind === 'batch' ? 1 : 4)
  undo()
  expect([get(), canUndo()]).toEqual([{ a: 1, b: 0, c: 1, d: 0 }, false])
})

it('works in a slice, inside a batch of the whole store', () => {
  const store = createStore(slices({ doc: undoable(() => ({ a: 0, b: 0, c: 0 })) }))
  const { setState: set, history } = store.slices.doc
  batch(store, () => [set({ a: 1 }), history.ignore(() => set({ b: 1 })), set({ c: 1 })])
  history.undo()
  expect([store.getState().doc, history.canUndo()]).toEqual([{ a: 0, b: 1, c: 0 }, false])
})

describe("an upload's result in a row that a step added", () => {
  function uploaded() {
    const history = setUp({ files: [], other: 0 })
    history.set({ files: [{ id: 1 }] })
    history.receive({ other: 1 })
    history.setIgnored({ files: [{ id: 1, url: 'a.png' }] })
    history.receive({ other: 2 })
    return history
  }

  it('goes with the row, and comes back with it', () => {
    const { get, undo, redo } = uploaded()
    undo()
    expect(get()).toEqual({ files: [], other: 2 })
    redo()
    expect(get().files).toEqual([{ id: 1, url: 'a.png' }])
  })

  it.each([0, 50])('stays if another tab edited that row, %i of its changes ago', (count) => {
    const { get, undo, receive } = uploaded()
    const files = [{ id: 1, url: 'a.png', title: 'theirs' }]
    receive({ files })
    for (let other = 0; other < count; other++) receive({ other })
    undo()
    expect(get().files).toBe(files)
  })
})

it('ends at the first await, and says so', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { set, get, ignore, undo } = setUp({ loading: false, text: '' })
  const pending = ignore(async () => await set({ loading: true }))
  set({ text: 'typed meanwhile' })
  await pending
  undo()
  expect(get()).toEqual({ loading: true, text: '' })
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('ends at its first await'))
})

it('needs a function', () => {
  expect(() => setUp({}).ignore({ loading: true })).toThrow(/ignore\(\) .* needs a function/)
})
