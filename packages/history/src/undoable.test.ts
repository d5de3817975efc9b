import { batch, createStore } from '@stapel/core'
import { channelOf, withContext } from '@stapel/core/internal'
import { undoable } from '@stapel/history'
import fc from 'fast-check'
import { afterEach, describe, expect, it, vi } from 'vitest'

function setUp(initial, options) {
  const store = createStore(undoable(() => initial, options))
  // Data from elsewhere arrives as a copy.
  const receive = (update, origin = 'sync') =>
    withContext(channelOf(store), { origin }, () => store.setState(structuredClone(update)))
  return { store, receive, set: store.setState, get: store.getState, ...store.history }
}

afterEach(() => vi.useRealTimers())

it('undoes and redoes changes, added and deleted keys included', () => {
  const { set, get, undo, redo } = setUp({ a: 1 })
  set({ b: 2 })
  set({ c: 3 }, true)
  undo()
  expect(get()).toEqual({ a: 1, b: 2 })
  undo()
  undo()
  expect(get()).toStrictEqual({ a: 1 })
  redo()
  redo()
  redo()
  expect(get()).toStrictEqual({ c: 3 })
})

it('works on a primitive state', () => {
  const { set, get, undo } = setUp('a')
  set('b')
  undo()
  expect(get()).toBe('a')
})

it('tells subscribers when canUndo or canRedo changes, and only then', () => {
  const { set, undo, clear, subscribe, canUndo, canRedo } = setUp({ n: 0 })
  const seen = []
  subscribe((status) => seen.push([status.canUndo, status.canRedo]))
  set({ n: 1 })
  set({ n: 2 })
  undo()
  expect([canUndo(), canRedo()]).toEqual([true, true])
  set({ n: 3 })
  clear()
  expect(seen).toEqual([
    [true, false],
    [true, true],
    [true, false],
    [false, false],
  ])
})

it('keeps the last steps up to the limit', () => {
  const { set, get, undo, canUndo } = setUp({ n: 0 }, { limit: 2 })
  for (const n of [1, 2, 3]) set({ n })
  while (canUndo()) undo()
  expect(get().n).toBe(1)
})

it('makes no step of a set that changes nothing, and keeps the redo', () => {
  const { set, undo, canUndo, canRedo } = setUp({ list: [1] })
  set({ list: [2] })
  undo()
  set({ list: [1] })
  expect([canUndo(), canRedo()]).toEqual([false, true])
})

it('neither records nor reverts what partialize leaves out, at any depth', () => {
  const partialize = ({ doc }) => ({ doc: { text: doc.text } })
  const { set, get, undo, canUndo } = setUp(
    { doc: { text: '', cursor: 0 }, open: false },
    { partialize },
  )
  set({ doc: { text: 'a', cursor: 1 } })
  set({ doc: { text: 'a', cursor: 2 }, open: true })
  undo()
  expect(get()).toEqual({ doc: { text: '', cursor: 2 }, open: true })
  expect(canUndo()).toBe(false)
})

it('brings back a deleted key that partialize names, and keeps symbol keys', () => {
  const tag = Symbol()
  const { set, get, undo } = setUp({ a: 1, [tag]: 1 }, { partialize: ({ a }) => ({ a }) })
  set({ [tag]: 2 }, true)
  undo()
  expect(get()).toEqual({ a: 1, [tag]: 2 })
})

it('undoes the first change to a state that starts as an instance', () => {
  const initial = new (class {
    n = 0
  })()
  const { set, get, undo } = setUp(initial, { partialize: ({ n }) => ({ n }) })
  set({ n: 1, open: true })
  undo()
  expect(get()).toEqual({ n: 0, open: true })
})

it.each([(state) => state.doc, (state) => state.doc.text, ({ doc }) => ({ doc: [doc.text] })])(
  "warns once when partialize leaves the state's shape: %s",
  (partialize) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const { set } = setUp({ doc: { text: '' } }, { partialize })
    set({ doc: { text: 'a' } })
    set({ doc: { text: 'b' } })
    expect(warn.mock.calls).toEqual([[expect.stringContaining("Keep the state's own shape")]])
  },
)

it.each([
  [() => setUp({}, 50), /options .* as an object, but got a number/],
  [() => setUp({}, { partialize: ['a'] }), /partialize .* must be a function/],
  [() => setUp({}).group(), /group\(\) .* needs a function/],
  [() => createStore(undoable), /without being called/],
])('explains a wrong call: %s', (call, message) => {
  expect(call).toThrow(message)
})

describe("a listener's answer to a change", () => {
  function withDerived() {
    const history = setUp({ n: 0, twice: 0 })
    history.store.subscribe(({ n, twice }) => twice !== n * 2 && history.set({ twice: n * 2 }))
    return history
  }

  it('is undone and redone with that change', () => {
    const { set, get, undo, redo, canUndo } = withDerived()
    set({ n: 1 })
    set({ n: 2 })
    undo()
    expect(get()).toEqual({ n: 1, twice: 2 })
    undo()
    expect([get(), canUndo()]).toEqual([{ n: 0, twice: 0 }, false])
    redo()
    expect(get()).toEqual({ n: 1, twice: 2 })
  })

  it('is no step when the change came from elsewhere', () => {
    const { receive, get, canUndo } = withDerived()
    receive({ n: 5 })
    expect([get().twice, canUndo()]).toEqual([10, false])
  })

  it('keeps the redo when the change was an undo', () => {
    const { store, set, get, undo, redo } = setUp({ n: 0, edits: 0 })
    let edits = 0
    store.subscribe(({ n }, previous) => n !== previous.n && set({ edits: ++edits }))
    set({ n: 1 })
    undo()
    redo()
    expect(get()).toEqual({ n: 1, edits: 3 })
  })

  it('is a step of its own when partialize leaves that change out', () => {
    const { store, set, get, undo } = setUp({ n: 0 }, { partialize: ({ n }) => ({ n }) })
    set({ n: 1 })
    store.subscribe(({ asked }, previous) => asked !== previous.asked && set({ n: 2 }))
    set({ asked: true })
    undo()
    expect(get().n).toBe(1)
  })
})

describe('inside a batch', () => {
  it('undo takes back the changes that the batch has made so far', () => {
    const { store, set, get, undo, redo } = setUp({ n: 0 })
    set({ n: 1 })
    batch(store, () => [set({ n: 2 }), undo()])
    expect(get().n).toBe(1)
    redo()
    expect(get().n).toBe(2)
  })

  it('clear forgets them', () => {
    const { store, set, clear, canUndo } = setUp({ n: 0 })
    const listener = vi.fn()
    store.subscribe(listener)
    batch(store, () => batch(store, () => [set({ n: 1 }), clear()]))
    expect(canUndo()).toBe(false)
    expect(listener.mock.calls).toEqual([[{ n: 1 }, { n: 0 }]])
  })
})

it('says which option is wrong', () => {
  expect(() => setUp({}, { limit: -1 })).toThrow(/limit option.*0 or more, but is -1/)
})

it('warns of an option that it does not have, but not of the name that a stack passes', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  setUp({}, { name: 'doc', partialise: () => ({}) })
  expect(warn).toHaveBeenCalledExactlyOnceWith(
    expect.stringMatching(/undoable.*"partialise".*partialize/),
  )
})

it.each([
  ['with ids', (n) => ({ id: n, n })],
  ['without ids', (n) => ({ n })],
])('reads each row %s a bounded number of times after a change from elsewhere', (_, row) => {
  let reads = 0
  const counted = (n) => new Proxy(row(n), { get: (target, key) => (reads++, target[key]) })
  const rows = (from) => Array.from({ length: 2000 }, (_, n) => counted(from + n))
  const { store, set, get, undo } = setUp({ rows: rows(0) })
  set({ rows: get().rows.slice(1) })
  withContext(channelOf(store), { origin: 'sync' }, () =>
    set({ rows: [...rows(5000), ...rows(0).slice(1)] }),
  )
  reads = 0
  undo()
  expect(get().rows).toHaveLength(4000)
  expect(reads).toBeLessThan(4000 * 50)
})

describe('grouping', () => {
  it('starts a new step once steady changes have gone on for maxGroupMs', () => {
    vi.useFakeTimers()
    const { set, get, undo } = setUp({ n: 0 }, { groupMs: 500, maxGroupMs: 1000 })
    for (let n = 1; n <= 25; n++) {
      set({ n })
      vi.advanceTimersByTime(100)
    }
    expect([1, 2, 3].map(() => (undo(), get().n))).toEqual([20, 10, 0])
  })

  it('joins changes that follow each other within groupMs, but not across an undo', () => {
    vi.useFakeTimers()
    const { set, get, undo } = setUp({ n: 0 }, { groupMs: 100 })
    for (const [n, pause] of [
      [1, 90],
      [2, 90],
      [3, 200],
      [4, 0],
    ]) {
      set({ n })
      vi.advanceTimersByTime(pause)
    }
    undo()
    set({ n: 5 })
    undo()
    expect(get().n).toBe(3)
    undo()
    expect(get().n).toBe(0)
  })

  it('makes one step of nested groups, and ends it when the function throws', () => {
    const { set, get, undo, group } = setUp({ n: 0 })
    set({ n: 1 })
    const failing = () => {
      set({ n: 2 })
      expect(group(() => (set({ n: 3 }), 'result'))).toBe('result')
      set({ n: 4 })
      throw new Error('stop')
    }
    expect(() => group(failing)).toThrow('stop')
    set({ n: 5 })
    undo()
    expect(get().n).toBe(4)
    undo()
    expect(get().n).toBe(1)
  })

  it('keeps an async group open until it settles, around a change from elsewhere', async () => {
    const { set, get, undo, group, receive } = setUp({ a: 0, b: 0, other: 0 })
    await group(async () => {
      set({ a: 1 })
      await receive({ other: 1 })
      set({ b: 1 })
    })
    undo()
    expect(get()).toEqual({ a: 0, b: 0, other: 1 })
  })

  it('makes one step of a batch', () => {
    const { store, set, get, undo } = setUp({ n: 0 })
    batch(store, () => [1, 2, 3].forEach((n) => set({ n })))
    undo()
    expect(get().n).toBe(0)
  })
})

describe('a change from elsewhere', () => {
  it.each(['hydration', 'sync', 'time-travel'])('is not recorded or reverted: %s', (origin) => {
    const { set, get, undo, redo, canUndo, receive } = setUp({ mine: 0, theirs: 0 })
    set({ mine: 1 })
    receive({ theirs: 1 }, origin)
    undo()
    expect([get(), canUndo()]).toEqual([{ mine: 0, theirs: 1 }, false])
    receive({ theirs: 2 }, origin)
    redo()
    expect(get()).toEqual({ mine: 1, theirs: 2 })
  })

  const card = (id, title = id) => ({ id, title })
  const [a, b, c] = ['a', 'b', 'c'].map((id) => card(id))

  it.each([
    ['the same value', 0, 1, 5, 5],
    ['a sibling key', { x: 0, y: 0 }, { x: 1, y: 0 }, { x: 1, y: 1 }, { x: 0, y: 1 }],
    ['a list I added to', [a], [a, b], [a, b, c], [a, c]],
    ['a list I removed from', [a, b], [b], [b, c], [a, b, c]],
    ['a list I reordered', [a, b], [b, a], [b, a, c], [a, b, c]],
    ['a list whose item I edited', [a, b], [a, card('b', 'new')], [card('b', 'new')], [b]],
    ['the item I added', [], [a], [card('a', 'theirs')], [card('a', 'theirs')]],
    ['an item with no id', [{ x: 0, y: 0 }], [{ x: 1, y: 0 }], [{ x: 1, y: 1 }], [{ x: 0, y: 1 }]],
    ['a list of strings', ['a'], ['a', 'b'], ['z', 'a', 'b'], ['z', 'a']],
    ['a Set', new Set(), new Set([1]), new Set([1, 2]), new Set([2])],
    [
      'a Map',
      new Map(),
      new Map([[1, 1]]),
      new Map([
        [1, 1],
        [2, 2],
      ]),
      new Map([[2, 2]]),
    ],
  ])('survives an undo when it touched %s', (_, start, mine, theirs, undone) => {
    const { set, get, undo, receive } = setUp({ value: start })
    set({ value: mine })
    receive({ value: theirs })
    undo()
    expect(get().value).toEqual(undone)
  })

  it('is all that is left once every own edit of a shared list is undone', () => {
    const edit = fc.record({ own: fc.boolean(), add: fc.boolean(), at: fc.nat(8) })
    const property = fc.property(fc.array(edit, { maxLength: 25 }), (edits) => {
      const { set, get, undo, redo, canUndo, canRedo, receive } = setUp({ list: [] })
      edits.forEach(({ own, add, at }, id) => {
        const list = [...get().list]
        if (add) list.splice(at, 0, { id, own })
        else if (list[at]?.own === own) list.splice(at, 1)
        ;(own ? set : receive)({ list })
      })
      const final = get().list
      while (canUndo()) undo()
      expect(get().list).toEqual(final.filter(({ own }) => !own))
      while (canRedo()) redo()
      expect(new Set(get().list)).toEqual(new Set(final))
    })
    fc.assert(property, { seed: 4, numRuns: 300 })
  })
})

it('names the store in a warning by the name that a stack hands it', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  setUp({}, { name: 'doc', limt: 1 })
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"doc" has no option "limt"')]])
})
