// For each row of the devtools table in docs/migrating.md, a program written for Zustand's side of it.
import * as stapel from 'stapel/middleware'
import { createStore as createStapelStore } from 'stapel/vanilla'
import { describe, expect, it, vi } from 'vitest'
import * as zustand from 'zustand/middleware'
import { createStore as createZustandStore } from 'zustand/vanilla'
import { counter, installExtension, silence } from './fake-extension.js'
import { installPostingExtension } from './posting-extension.js'

describe.each([
  ['Zustand', createZustandStore, zustand],
  ['Stapel', createStapelStore, stapel],
])('under %s', (library, createStore, { createJSONStorage, devtools, persist, redux }) => {
  function start(config) {
    const monitors = installExtension()
    const store = createStore(config)
    return { store, get: store.getState, monitor: monitors[0] }
  }
  function saved(config) {
    const records = new Map()
    const storage = createJSONStorage(() => ({
      getItem: (name) => records.get(name) ?? null,
      setItem: (name, text) => void records.set(name, text),
      removeItem: (name) => void records.delete(name),
    }))
    const read = () => JSON.parse(records.get('app')).state
    return [persist(config, { name: 'app', storage }), read]
  }

  it('a production build works, and is inspected where it says enabled', () => {
    vi.stubEnv('NODE_ENV', 'production')
    const [plain, staging] = [{}, { enabled: true }].map((options) =>
      start(devtools(counter, options)),
    )
    for (const { store } of [plain, staging]) store.setState({ n: 1 }, false, 'edit')
    expect([plain.get().n, staging.monitor.types()]).toEqual([1, ['edit']])
  })

  it('devtools inside persist lists the actions, and not the hydration at the start', () => {
    const [config, read] = saved(devtools(counter))
    const { store, monitor } = start(config)
    store.setState({ n: 1 }, false, 'edit')
    expect([monitor.types(), read()]).toEqual([['edit'], { n: 1 }])
  })

  it('work goes on from a jump, with its actions and hidden keys, and is saved', () => {
    const [config, read] = saved((set) => ({ ...counter(set), token: 't' }))
    const { get, monitor } = start(devtools(config, { stateSanitizer: ({ n }) => ({ n }) }))
    get().add(1)
    get().add(10)
    monitor.jump(1)
    get().inc()
    expect(read()).toEqual({ n: 2, token: 't' })
  })

  it('a skip does not send a request again', () => {
    const request = vi.fn()
    const { get, monitor } = start(
      devtools((set) => ({ ...counter(set), order: () => (request(), set({ ordered: true })) })),
    )
    get().inc()
    get().order()
    monitor.skip(1)
    expect([request.mock.calls.length, get().ordered]).toEqual([1, true])
  })

  it('an exported session opens at the state it was in', () => {
    const earlier = start(devtools(counter))
    earlier.get().add(2)
    earlier.get().double()
    const { get, monitor } = start(devtools(counter))
    monitor.control('IMPORT_STATE', { nextLiftedState: earlier.monitor.export() })
    expect(get().n).toBe(4)
  })

  it('a denylist hides an unlabelled action by its name', () => {
    const { get, monitor } = start(devtools(counter, { actionsDenylist: 'inc' }))
    get().inc()
    get().double()
    expect(monitor.types()).toEqual([expect.stringMatching(/double$/)])
  })

  it('a sanitizer or replacer that spells out a Map, Set or Date gets one', () => {
    const spell = (value) =>
      value instanceof Map ? Object.fromEntries(value) : value instanceof Set ? [...value] : value
    const stateSanitizer = ({ users, at }) => ({ users: spell(users), at: at.getTime() })
    const config = () => ({ users: new Map([['ann', 1]]), at: new Date(5) })
    const { store, monitor } = start(devtools(config, { stateSanitizer }))
    store.setState({})
    expect(monitor.rows[1].state).toEqual({ users: { ann: 1 }, at: 5 })

    // The extension calls a replacer before `toJSON`.
    const other = start(
      devtools(() => ({ ...config(), tags: new Set(['a']) }), { serialize: true }),
    )
    other.store.setState({})
    const { users, tags, at } = other.monitor.send.mock.calls[0][1]
    expect([spell(users), spell(tags), at.getTime()]).toEqual([{ ann: 1 }, ['a'], 5])
  })

  it('a sanitizer that cannot cope with the first state still lets the rest be shown', () => {
    const error = silence()
    const stateSanitizer = ({ user }) => ({ user: { name: user.name } })
    const { store, get, monitor } = start(devtools(() => ({ user: null }), { stateSanitizer }))
    store.setState({ user: { name: 'Ann' } })
    expect(monitor.rows[1]).toMatchObject({ id: 1, state: { user: { name: 'Ann' } } })
    monitor.jump(0)
    expect([get(), error.mock.calls]).toEqual([{ user: null }, []])
  })

  it('stores of a group that share their options are sanitized once, also one that joins late', () => {
    const page = installPostingExtension()
    const stateSanitizer = (group) => ({ keys: Object.keys(group), n: group.cart.n })
    const join = (store) => createStore(devtools(counter, { name: library, store, stateSanitizer }))
    join('cart').getState().inc()
    join('user').setState({ n: 1 }, false, 'edit')
    expect(page.entries.at(-1)).toEqual({
      action: { type: 'user/edit' },
      state: { keys: ['cart', 'user'], n: 1 },
    })
  })

  it('a guarded cleanup is harmless without the extension', () => {
    const store = createStore(devtools(counter))
    if (store.devtools) store.devtools.cleanup()
    store.getState().inc()
    expect(store.getState().n).toBe(1)
  })

  it('an unhandled action changes nothing, and a marker is listed', () => {
    const reducer = (state, { type }) => (type === 'inc' ? { n: state.n + 1 } : state)
    const { store, get, monitor } = start(devtools(redux(reducer, { n: 0 })))
    store.dispatch({ type: 'unknown' })
    store.dispatch({ type: 'inc' })
    store.setState({}, false, 'marker')
    expect([get().n, monitor.types().slice(-2)]).toEqual([1, ['inc', 'marker']])
  })
})
