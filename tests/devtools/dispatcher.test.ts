import { devtools, redux } from 'stapel/middleware'
import { createStore } from 'stapel/vanilla'
import { describe, expect, it, vi } from 'vitest'
import * as zustand from 'zustand/middleware'
import { createStore as createZustandStore } from 'zustand/vanilla'
import { connected, counter, installExtension, silence } from './fake-extension.js'

describe('actionCreators', () => {
  const config = () => ({
    n: 0,
    top: (first, second = [1, (2, 3)], ...rest) => [first, second, rest],
    cart: {
      add: async (item) => item,
      admin: {
        wipe() {},
        grant: function (/* who, */ role) {
          return role
        },
      },
    },
  })
  it.each([
    { '*': true },
    { '**': true },
    { 'cart.*': true },
    { 'cart.admin.wipe': true, 'cart.admin.*': false, 'cart.**': true },
    { '**': true, top: false, seed: (count) => count },
  ])('offers what Zustand offers for %j', (actionCreators) => {
    const monitors = installExtension()
    createStore(devtools(config, { actionCreators }))
    createZustandStore(zustand.devtools(config, { actionCreators }))
    const [ours, theirs] = monitors.map(({ options }) =>
      options.actionCreators.map(({ name, args }) => ({ name, args })),
    )
    expect(ours).toEqual(theirs)
    expect(ours).not.toEqual([])
  })
})

describe('the dispatcher', () => {
  it.each([
    '{"type":"add","args":[5]}',
    '{"type":"add","args":{"by":5}}',
    "{\n  type: 'add', // five\n  args: [0.5e+1,],\n}",
    { name: 'add', selected: 1, args: ['5'], rest: '[]' },
    { name: 'add', selected: 1, args: [], rest: '[5]' },
  ])('runs an offered action from %j', (payload) => {
    const { monitor, get } = connected(counter, { actionCreators: { '*': true } })
    monitor.type(payload)
    expect([get().n, monitor.types()]).toEqual([5, ['add']])
  })

  it.each([
    [undefined, 5],
    [{ add: true }, 5],
    [{ inc: true }, 0],
  ])('takes a call of any action that actionCreators %j does not withhold', (actionCreators, n) => {
    silence()
    const { monitor, get } = connected(counter, { actionCreators })
    monitor.type('this.add(5);')
    expect(get().n).toBe(n)
  })

  it('reads JavaScript literals, and runs no code', () => {
    const error = silence()
    const take = vi.fn()
    const { monitor } = connected(counter, { actionCreators: { take } })
    monitor.type(
      String.raw`{ type: 'take', args: ['it\'s "a" // b\\', undefined, -2n, { 1: -1.5 }] }`,
    )
    monitor.type(`{ type: 'take', args: [Math.random()] }`)
    monitor.type(`{ type: 'take', args: [1 2] }`)
    expect(take.mock.calls).toEqual([['it\'s "a" // b\\', undefined, -2n, { 1: -1.5 }]])
    expect(error).toHaveBeenCalledTimes(2)
  })

  it.each([undefined, { add: true }])('says how to offer an action, given %j', (actionCreators) => {
    silence()
    const { monitor, get } = connected(counter, { actionCreators })
    monitor.type('{"type":"inc"}')
    expect(get().n).toBe(0)
    expect(monitor.error.mock.calls[0][0]).toContain('actionCreators')
  })

  it('reports an asynchronous action that fails', async () => {
    silence()
    const { monitor } = connected(() => ({ load: () => Promise.reject(Error('offline')) }))
    monitor.type('this.load()')
    await vi.waitFor(() =>
      expect(monitor.error).toHaveBeenCalledWith(expect.stringContaining('"load" threw')),
    )
  })

  it('merges the state of __setState without an entry', () => {
    const { monitor, actions, get } = connected()
    monitor.type('{"type":"__setState","state":{"n":4,"__proto__":{"polluted":true}}}')
    expect(get()).toMatchObject({ ...actions, n: 4 })
    expect([get().polluted, monitor.types()]).toEqual([undefined, []])
  })

  it('dispatches to a reducer unless dispatchFromDevtools is off', () => {
    const { store, monitor, get } = connected(redux(({ n }, { by }) => ({ n: n + by }), { n: 0 }))
    monitor.type('{ type: "add", by: 2 }')
    store.dispatchFromDevtools = false
    monitor.type('{ type: "add", by: 2 }')
    expect([get().n, monitor.types()]).toEqual([2, ['add']])
  })
})
