import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { changedSince, claimRevision, nextRevision } from './markers.js'

const generator = (seed) => (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit

beforeEach(() => {
  vi.useFakeTimers()
  vi.stubGlobal('IDBKeyRange', { bound: ([low], [high]) => ({ low, high }) })
})
afterEach(() => vi.useRealTimers())

/** The markers of one record. A claim is one transaction, which a key that is taken aborts. */
function database() {
  let rows = new Map()
  const self = {
    requests: 0,
    read: () => ({ revision: Math.max(0, ...rows.keys()), markers: new Map(rows) }),
    claim(owner, before, changed = []) {
      const step = { owner, write: owner, stamp: {}, noted: [], changed, maxChanged: 64 }
      const next = nextRevision(before, step)
      const draft = new Map(rows)
      let isTaken = false
      const add = (value, [key]) => {
        self.requests++
        isTaken ||= draft.has(key)
        draft.set(key, value)
      }
      const remove = (range) => {
        self.requests++
        for (const key of draft.keys()) {
          if (key === range[0] || (key > range.low && key < range.high)) draft.delete(key)
        }
      }
      claimRevision({ records: { add, delete: remove }, prefix: [] }, before, next, owner)
      if (isTaken) return undefined
      rows = draft
      return next
    },
  }
  return self
}

test.each([2, 6])('of %i tabs, one wins a claim if and only if it is up to date', (count) => {
  const random = generator(count)
  const stored = database()
  stored.claim('first', stored.read())
  const known = Array.from({ length: count }, stored.read)
  for (let turn = 0; turn < 150; turn++) {
    const tab = random(count)
    vi.advanceTimersByTime([0, 0, 0, 20_000, 70_000, 4_000_000][random(6)])
    vi.setSystemTime(Date.now() + [0, 0, -70_000, 4_000_000, -4_000_000][random(5)])
    for (let writes = [1, 2, 17, 40, turn % 10 ? 3 : 600][random(5)]; writes--;) {
      const isCurrent = known[tab].revision === stored.read().revision
      const next = stored.claim(`tab ${tab}`, known[tab])
      if (!!next !== isCurrent) expect.fail(`at turn ${turn}`)
      known[tab] = next ?? stored.read()
    }
  }
  const { revision, markers } = stored.read()
  expect(markers.size).toBeLessThan(16 + 32 + revision / 512 + 10)
})

test.each([
  ['at once', 0],
  ['a while later', 20_000],
])('a tab that is behind loses, though the date leaps a day and is set back %s', (_, pause) => {
  const stored = database()
  const before = stored.claim('a', stored.claim('a', stored.read()))
  const now = Date.now()
  vi.setSystemTime(now + 86_400_000)
  let known = stored.claim('b', stored.read())
  vi.advanceTimersByTime(pause)
  for (let writes = 0; writes < 40; writes++) known = stored.claim('b', known)
  vi.setSystemTime(now)
  expect(stored.claim('a', before)).toBeUndefined()
})

test('the leases of tabs that have closed make way for that of an open one', () => {
  const stored = database()
  for (const owner of 'abcd') stored.claim(owner, stored.read())
  vi.advanceTimersByTime(4_000_000)
  let known = stored.claim('e', stored.read())
  vi.advanceTimersByTime(20_000)
  known = stored.claim('e', known)
  stored.requests = 0
  stored.claim('e', known)
  expect(stored.requests).toBe(1)
})

test('a claim that is sent again, after it has won unheard, loses', () => {
  const stored = database()
  const before = stored.claim('a', stored.claim('a', stored.read()))
  stored.claim('a', before)
  for (let writes = 0; writes < 40; writes++) stored.claim('b', stored.read())
  expect(stored.claim('a', before)).toBeUndefined()
})

test('a tab that writes again and again makes one request for each claim, and tidies up', () => {
  const stored = database()
  let known = stored.claim('a', stored.claim('a', stored.read()))
  stored.requests = 0
  for (let writes = 0; writes < 32; writes++) known = stored.claim('a', known)
  expect([stored.requests, [...stored.read().markers.keys()]]).toEqual([34, [16, 32, 33, 34]])
})

test('the markers tell every row that a tab has missed, though they are thinned out', () => {
  const stored = database()
  stored.claim('a', stored.read())
  for (let at = 2; at <= 100; at++) stored.claim(`${at % 5}`, stored.read(), [['rows', at]])
  for (let known = 1; known <= 100; known++) {
    const told = changedSince(known, stored.read()).map(([, at]) => at)
    expect(told.filter((at) => at > known)).toHaveLength(100 - known)
    expect(told.length).toBeLessThan(100 - known + 16)
  }
  const many = Array.from({ length: 65 }, (_, at) => ['rows', at])
  stored.claim('a', stored.read(), many)
  for (let at = 102; at <= 112; at++) stored.claim('a', stored.read(), [['rows', at]])
  expect(changedSince(100, stored.read())).toBeUndefined()
  expect(changedSince(101, stored.read())).toHaveLength(11)
})
