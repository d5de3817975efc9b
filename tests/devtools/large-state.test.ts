import { collection } from 'stapel/collection'
import { devtools } from 'stapel/middleware'
import { slices } from 'stapel/slices'
import { createStore } from 'stapel/vanilla'
import { describe, expect, it, vi } from 'vitest'
import { connected, silence } from './fake-extension.js'

const COUNT = 100_000
let visits = 0

/** `target`, counting each look at it. */
const traps = Object.fromEntries(
  ['get', 'has', 'ownKeys', 'getOwnPropertyDescriptor', 'getPrototypeOf'].map((trap) => [
    trap,
    (...args) => (visits++, Reflect[trap](...args)),
  ]),
)
const counted = (target) => new Proxy(target, traps)

function visitsOf(work) {
  visits = 0
  work()
  return visits
}

/** An extension that sanitizes and reads no further, so that every visit is Stapel's. */
function connectIdle(config, options?) {
  const sent = []
  const connect = (options) => ({
    init() {},
    subscribe() {},
    send: (action, state) =>
      sent.push([options.actionSanitizer?.(action) ?? action, options.stateSanitizer?.(state)]),
  })
  vi.stubGlobal('window', { __REDUX_DEVTOOLS_EXTENSION__: { connect } })
  return { store: createStore(devtools(config, options)), sent }
}

const pairs = Array.from({ length: COUNT }, (_, id) => [`row${id}`, counted({ id })])
const SHAPES = {
  'an array': () => counted(pairs.map(([, row]) => row)),
  'an array with Dates': () => counted(pairs.map(() => counted({ at: new Date(0) }))),
  'a record': () => counted(Object.fromEntries(pairs)),
  'a Map': () => new Map(pairs),
  'a collection': () => collection(pairs),
}
const table = (rows) => (set) => ({ rows, n: 0, inc: () => set(({ n }) => ({ n: n + 1 })) })

describe('a set among 100,000 rows', () => {
  it.each(Object.entries(SHAPES))('looks at nothing in %s, unchanged or hidden', (_title, make) => {
    const rows = make()
    for (const options of [{}, { stateSanitizer: (state) => ({ ...state, rows: 'hidden' }) }]) {
      const { store, sent } = connectIdle(table(rows), options)
      expect(visitsOf(store.getState().inc)).toBe(0)
      // The search for a name that no action has asks the rows only what kind of object they are.
      expect(visitsOf(() => store.setState({ n: 5 }))).toBeLessThan(5)
      expect(sent.map(([{ type }]) => type)).toEqual(['inc', 'anonymous'])
    }
  })

  it('looks at no hidden row, even if all are new, in the state or in the action', () => {
    const hide = (value) => ({ ...value, rows: 'hidden' })
    const { store } = connectIdle(table([]), { stateSanitizer: hide, actionSanitizer: hide })
    const rows = pairs.map(([, row]) => row)
    expect(visitsOf(() => store.setState({ rows }, false, { type: 'load', rows }))).toBe(0)
  })

  it('looks only at the row that changed', () => {
    const { store } = connectIdle(table(pairs.map(([, row]) => row)))
    const rows = [counted({ id: 'new' }), ...store.getState().rows]
    const seen = visitsOf(() => store.setState({ rows }))
    expect(seen).toBeGreaterThan(0)
    expect(seen).toBeLessThan(20)
  })

  it('does not search the rows for actions, in a slice or where they are the state', () => {
    const { store, sent } = connectIdle(slices({ table: table(SHAPES['a record']()) }))
    expect(visitsOf(store.getState().table.inc)).toBeLessThan(20)
    expect(sent[0][0].type).toBe('table/inc')

    const flat = connectIdle(SHAPES['a record'], { stateSanitizer: () => 'hidden' }).store
    const next = SHAPES['a record']()
    expect(visitsOf(() => flat.setState(next, true))).toBeLessThan(500)
  })
})

describe('data that is changed in place', () => {
  it('shows as it is now', () => {
    const { store, monitor, actions } = connected(() => ({
      users: new Map(),
      rows: [{ at: new Date(0), n: 0 }],
    }))
    store.setState({})
    actions.users.set('ann', 1)
    actions.rows[0].n++
    actions.rows[0].at.setTime(1000)
    store.setState({})
    expect(monitor.rows[2].state).toEqual({
      users: { '[Map]': [['ann', 1]] },
      rows: [{ at: { '[Date]': '1970-01-01T00:00:01.000Z' }, n: 1 }],
    })
  })

  it('is sent even if it has gained a BigInt', () => {
    const error = silence()
    const { store, monitor, actions } = connected(() => ({ totals: [] }))
    actions.totals.push(1n)
    store.setState({})
    expect([monitor.rows[1].state, error.mock.calls]).toEqual([
      { totals: [{ '[BigInt]': '1' }] },
      [],
    ])
  })
})

it('keeps a cycle a cycle, and a key named __proto__ a key, beside a Date', () => {
  const ring = Object.assign(JSON.parse('{"__proto__":{"n":1}}'), { at: new Date(0) })
  ring.self = [ring]
  silence()
  const { store, monitor } = connected(() => ({}))
  store.setState({ ring })
  const shown = monitor.send.mock.calls[0][1].ring
  expect(shown.self[0]).toBe(shown)
  expect(Object.keys(shown)).toEqual(['__proto__', 'at', 'self'])
})

it('shows a frozen state, and a Date that comes and goes', () => {
  const { store, monitor } = connected(() => ({ rows: [] }))
  for (const at of [null, new Date(0), null])
    store.setState(Object.freeze({ rows: Object.freeze([Object.freeze({ at })]) }), true)
  expect(monitor.rows.slice(1).map(({ state }) => state.rows[0].at)).toEqual([
    null,
    { '[Date]': '1970-01-01T00:00:00.000Z' },
    null,
  ])
})
