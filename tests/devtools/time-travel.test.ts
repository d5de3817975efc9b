import { setImmediate } from 'node:timers/promises'
import { computed } from 'stapel/middleware'
import { describe, expect, it } from 'vitest'
import { connected, counter, silence } from './fake-extension.js'

// Functions are not sent, so all of these states look the same in the monitor.
const lookalikes = (set) => ({
  tag: () => 0,
  mark: (tag, type) => set({ tag: () => tag }, false, type),
})

describe('jumping', () => {
  it('restores the very state, and records nothing', () => {
    const { store, monitor, get } = connected()
    store.setState({
      map: new Map([[1n, new Date(5)]]),
      url: new URL('http://127.0.0.1/'),
      nan: NaN,
    })
    const first = get()
    store.setState({ later: true })
    store.subscribe(({ echoed }) => echoed === false && store.setState({ echoed: true }))
    store.setState({ echoed: false })
    monitor.jump(3)
    monitor.jump(1)
    expect(get()).toBe(first)
    expect(monitor.rows).toHaveLength(5)
  })

  it.each([
    ['a denylist', { actionsDenylist: 'noise' }],
    ['an allowlist', { actionsAllowlist: '^keep$' }],
    ['a predicate', { predicate: (_state, action) => action.type === 'keep' }],
  ])('tells apart states that look alike, past %s', (_title, options) => {
    const { monitor, actions, get } = connected(lookalikes, options)
    for (const tag of [1, 2, 3]) {
      actions.mark(-tag, 'noise')
      actions.mark(tag, 'keep')
    }
    expect([2, 0, 3, 1].map((id) => (monitor.jump(id), get().tag()))).toEqual([2, 0, 3, 1])
  })

  it('counts neither what came before autoPause ended nor what came during a pause', () => {
    const { monitor, actions, get } = connected(lookalikes, { autoPause: true })
    actions.mark('unseen')
    monitor.emit({ type: 'START' })
    actions.mark(1)
    monitor.control('PAUSE_RECORDING', { status: true })
    actions.mark('paused')
    monitor.control('PAUSE_RECORDING', { status: false })
    actions.mark(2)
    expect([1, 2].map((id) => (monitor.jump(id), get().tag()))).toEqual([1, 2])
  })

  it('finds a snapshot by its content when the id is missing or wrong', () => {
    const { store, monitor, get } = connected(() => ({ n: 0, set: new Set([1]) }))
    store.setState({ n: 1 })
    const first = get()
    store.setState({ n: 2, later: true })
    for (const address of [{}, { actionId: 2 }]) {
      monitor.jump(2)
      monitor.control('JUMP_TO_ACTION', address, { n: 1, set: {} })
      expect(get()).toBe(first)
    }
  })

  it('restores a state whose class instance has since changed in place', () => {
    class Socket {
      received = 0
    }
    const { store, monitor, actions, get } = connected(() => ({ socket: new Socket() }))
    store.setState({ later: true })
    get().socket.received++
    monitor.jump(0)
    expect(get()).toBe(actions)
  })

  it('keeps computed getters live', () => {
    const { monitor, actions, get } = connected(
      computed((set) => ({
        n: 0,
        inc: counter(set).inc,
        get twice() {
          return this.n * 2
        },
      })),
    )
    actions.inc()
    actions.inc()
    monitor.skip(1)
    expect(get().twice).toBe(2)
    monitor.control('JUMP_TO_STATE', {}, { n: 21 })
    expect(get().twice).toBe(42)
  })

  it('travels in a store whose state is a primitive', () => {
    const { store, monitor, get } = connected(() => 0)
    store.setState(1)
    monitor.jump(0)
    expect(get()).toBe(0)
  })
})

describe('a state that matches no snapshot', () => {
  it('is merged, with actions, classes and unchanged parts kept', () => {
    class Money {
      cents = 1
    }
    const {
      monitor,
      actions: before,
      get,
    } = connected(() => ({
      kept: 1,
      list: [{ id: 1 }],
      price: new Money(),
      at: new Date(0),
      cart: { n: 0, add() {} },
    }))
    const shown = { list: [{ id: 1 }], price: { cents: 2 }, at: new Date(9), cart: { n: 5 } }
    monitor.control('JUMP_TO_STATE', {}, shown)
    expect(get()).toEqual({ ...shown, kept: 1, cart: { n: 5, add: before.cart.add } })
    expect(get().list).toBe(before.list)
    expect(get().price).toBeInstanceOf(Money)
  })

  it('leaves no jsan tag in the store', () => {
    const { monitor, actions, get } = connected()
    const tags = {
      inc: 'f() => /* ... */',
      gone: 'f() => 1',
      at: 'd5',
      set: 'l[1]',
      nan: 'n',
      none: 'u',
      re: 'rg,a,b',
      map: 'm[[1,{"$jsan":"y"}]]',
      same: '$["a b"][0]',
    }
    const tagged = Object.entries(tags).map(([key, $jsan]) => [key, { $jsan }])
    monitor.control('JUMP_TO_STATE', {}, { 'a b': [{}], ...Object.fromEntries(tagged) })
    expect(get()).toStrictEqual({
      ...actions,
      'a b': [{}],
      at: new Date(5),
      set: new Set([1]),
      nan: NaN,
      none: undefined,
      re: /a,b/g,
      map: new Map([[1, -Infinity]]),
      same: {},
    })
    expect(get().same).toBe(get()['a b'][0])
  })

  it('leaves no placeholder in the store', () => {
    const stateSanitizer = (state) => ({
      ...state,
      user: { ...state.user, token: '***' },
      blob: state.blob && '<<BLOB>>',
    })
    const { monitor, get } = connected(() => ({ user: { name: 'a', token: 't' }, blob: null }), {
      stateSanitizer,
    })
    monitor.control('JUMP_TO_STATE', {}, { user: { name: 'b', token: '***' }, blob: '<<BLOB>>' })
    expect(get()).toEqual({ user: { name: 'b', token: 't' }, blob: null })
  })

  it('goes through the reviver', () => {
    const reviver = (key, value) => (key === 'n' ? Number(value) : value)
    const { monitor, get } = connected(counter, { serialize: { reviver } })
    monitor.control('JUMP_TO_STATE', {}, { n: '7' })
    expect(get().n).toBe(7)
  })
})

describe('Reset, Revert and Commit', () => {
  it('return to the first state and to the committed one', () => {
    const { store, monitor, actions, get } = connected(lookalikes)
    actions.mark(1)
    const committed = get()
    monitor.control('COMMIT')
    actions.mark(2)
    monitor.control('ROLLBACK', {}, monitor.rows[0].state)
    expect(get()).toBe(committed)
    store.setState({ later: true })
    monitor.control('RESET')
    expect(get()).toBe(actions)
    expect(monitor.types()).toEqual([])
  })

  it('keep a pause showing', () => {
    const { monitor, actions } = connected()
    monitor.control('PAUSE_RECORDING', { status: true })
    monitor.control('RESET')
    expect(monitor.init).toHaveBeenLastCalledWith(actions, { isPaused: true })
  })
})

describe('remembered history', () => {
  it('follows the monitor under maxAge', () => {
    const { monitor, actions, get } = connected(lookalikes, { maxAge: 3 })
    for (const tag of [1, 2, 3, 4, 5]) actions.mark(tag)
    expect([0, 4, 5].map((id) => (monitor.jump(id), get().tag()))).toEqual([3, 4, 5])
  })

  it.each([
    ['beyond maxAge', { maxAge: 5 }, 10, 0],
    ['beyond the default limit', {}, 510, 0],
    ['of unlisted changes', { actionsDenylist: 'change' }, 10, 510],
  ])('lets go of states %s', async (_title, options, after, before) => {
    const { store, monitor } = connected(() => ({}), options)
    const change = () => store.setState({ value: {} }, false, 'change')
    for (let count = 0; count <= before; count++) change()
    const value = new WeakRef(store.getState().value)
    for (let count = 0; count < after; count++) change()
    monitor.send.mockClear()
    await setImmediate()
    gc()
    expect(value.deref()).toBeUndefined()
  })

  it('still reverts to a state that is older than the default limit', () => {
    const { store, monitor, actions, get } = connected()
    for (let n = 1; n < 510; n++) store.setState({ n, later: true }, false, 'change')
    monitor.control('ROLLBACK', {}, monitor.rows[0].state)
    expect(get()).toBe(actions)
  })
})

describe('importing', () => {
  it('restores the current entry of an earlier session, whose history then works', () => {
    const earlier = connected()
    earlier.store.setState({ tags: new Set([1n]), todos: [{ due: new Date(5) }] })
    earlier.actions.inc()
    earlier.actions.inc()
    const file = { ...earlier.monitor.export(), currentStateIndex: 2 }

    const { monitor, actions, get } = connected()
    monitor.control('IMPORT_STATE', { nextLiftedState: file })
    expect(get()).toEqual({ ...actions, n: 1, tags: new Set([1n]), todos: [{ due: new Date(5) }] })
    expect(monitor.send).toHaveBeenLastCalledWith(null, file)
    monitor.jump(3)
    monitor.skip(1)
    expect(get()).toEqual({ ...actions, n: 2 })
    actions.double()
    monitor.jump(0)
    monitor.jump(4)
    expect(get().n).toBe(4)
  })

  it('works with a denylist', () => {
    const earlier = connected()
    earlier.actions.inc()
    const { monitor, get } = connected(counter, { actionsDenylist: 'noise' })
    monitor.control('IMPORT_STATE', { nextLiftedState: earlier.monitor.export() })
    expect([get().n, monitor.types()]).toEqual([1, ['inc']])
  })
})

describe('a malformed message', () => {
  const control = (payload, state?) => ({ type: 'DISPATCH', payload, state })
  const imported = (nextLiftedState) => control({ type: 'IMPORT_STATE', nextLiftedState })
  it.each([
    null,
    {},
    control(undefined),
    ...[undefined, '{', 'null', '5', '[]', '{"n":{"$jsan":"?"}}'].map((state) =>
      control({ type: 'JUMP_TO_ACTION', actionId: 0 }, state),
    ),
    control({ type: 'ROLLBACK' }, '{'),
    control({ type: 'TOGGLE_ACTION', id: 9 }),
    control({ type: 'REORDER_ACTION', actionId: 1 }),
    control({ type: 'SET_ACTIONS_ACTIVE' }),
    control({ type: 'SET_ACTIONS_ACTIVE', start: 1, end: 2 }),
    control({ type: 'TOGGLE_ACTION', id: 1 }, '{'),
    control({ type: 'PAUSE_RECORDING', status: 'no' }),
    ...[{ stagedActionIds: 'x' }, { skippedActionIds: [null] }, { nextActionId: '2' }].map((ids) =>
      imported({ computedStates: [{ state: { n: 5 } }], ...ids }),
    ),
    imported(undefined),
    imported([{ type: 'inc' }]),
    imported({ n: 5 }),
    imported({ computedStates: [{}] }),
    imported({ computedStates: [{ state: { n: 5 } }], currentStateIndex: 3 }),
    ...[
      undefined,
      '',
      '{',
      '5',
      '{}',
      '{ type: "__setState" }',
      '{ type: "__setState", state: null }',
      { name: 'inc' },
    ].map((payload) => ({ type: 'ACTION', payload })),
  ])('is reported and changes nothing: %j', (message) => {
    const error = silence()
    const { monitor, actions, get } = connected(counter, { name: 'app' })
    actions.inc()
    const state = get()
    monitor.emit(message)
    expect(error.mock.calls).toEqual([[expect.stringContaining('"app"'), expect.any(Error)]])
    expect(monitor.error).toHaveBeenCalledOnce()
    expect(get()).toBe(state)
    expect(monitor.types()).toEqual(['inc'])
  })
})
