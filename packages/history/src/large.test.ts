import { createStore } from '@stapel/core'
import { channelOf, withContext } from '@stapel/core/internal'
import { undoable } from '@stapel/history'
import { describe, expect, it } from 'vitest'

let reads = 0
const counted = (target) => new Proxy(target, { get: (_, key) => (reads++, target[key]) })
const table = (count, last = 0) => counted([...Array(count).keys(), last])

/** Each makes `count` rows that lead to about as many values again. */
const ROWS = {
  'share one large object': (count, shared = table(count)) =>
    Array.from({ length: count }, (_, n) => ({ shared, n })),
  'have ids and share one': (count, shared = table(count)) =>
    Array.from({ length: count }, (_, n) => ({ id: n, shared, n })),
  'share one that is in a cycle'(count) {
    const shared = { table: table(count) }
    return ROWS['share one large object'](count, Object.assign(shared, { self: shared }))
  },
  'each hold the one before': (count, shared = null) =>
    Array.from({ length: count }, (_, n) => (shared = counted({ shared, n }))),
}
const replaceShared = (rows, version) => {
  const shared = table(rows.length, version)
  return rows.map((row) => ({ ...row, shared }))
}
const removeSome = (rows) => rows.filter(({ n }) => n % 3)
const markAll = (rows) => rows.map((row) => ({ ...row, done: true }))
const same = (rows) => rows

// What I do, what they do, and what is left of both after my undo.
const CHANGES = [
  [(rows) => rows.toReversed(), removeSome, removeSome],
  [markAll, (rows) => [...rows, { n: -1 }], (rows) => [...rows, { n: -1 }]],
  [(rows) => replaceShared(rows, 1), (rows) => replaceShared(rows, 2), same],
]

describe.each([
  ['all of the state', undefined],
  ['a pick that copies each row', ({ rows }) => ({ rows: rows.map((row) => ({ ...row })) })],
])('an undo after a change from elsewhere, over %s', (_, partialize) => {
  function readsOfUndo(rows, [mine, theirs, left]) {
    const store = createStore(undoable(() => ({ rows }), { partialize }))
    store.setState({ rows: mine(rows) })
    withContext(channelOf(store), { origin: 'sync' }, () =>
      store.setState((state) => ({ rows: theirs(state.rows) })),
    )
    reads = 0
    store.history.undo()
    const total = reads
    const outline = (list) => list.map(({ n, done }) => [n, done])
    expect(outline(store.getState().rows)).toEqual(outline(left(rows)))
    return total
  }

  it.each(Object.entries(ROWS))('takes linear work when rows %s', (_, make) => {
    for (const change of CHANGES) {
      const [few, many] = [50, 200].map((count) => readsOfUndo(make(count), change))
      expect(many).toBeLessThanOrEqual(few * 5)
    }
  })
})
