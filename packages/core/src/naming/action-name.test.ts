import { EventEmitter } from 'node:events'
import { batch, createStore } from '@stapel/core'
import { actionName, channelOf, withContext } from '@stapel/core/internal'
import { undoable } from '@stapel/history'
import { describe, expect, it, onTestFinished, vi } from 'vitest'

function watch(config, fallback?) {
  const store = createStore(config)
  const channel = channelOf(store)
  const names = []
  channel.observers.add((commit) => names.push(actionName(channel, commit, fallback)))
  return { store, channel, names, actions: store.getState() }
}

const counter = (set) => ({ n: 0, inc: () => set((state) => ({ n: state.n + 1 })) })

const wrappers = {
  'no wrapper': (config) => config,
  undoable,
  'an inline wrapper': (config) => (set, get, api) => config((...args) => set(...args), get, api),
  'a named wrapper': (config) => (set, get, api) => {
    const loggedSet = (...args) => set(...args)
    api.setState = loggedSet
    return config(loggedSet, get, api)
  },
  'a wrapper with any name': (config) => (set, get, api) => {
    const audit = (...args) => set(...args)
    api.setState = audit
    return config(audit, get, api)
  },
}

describe.each(Object.entries(wrappers))('actionName with %s', (_title, wrap) => {
  it.each([
    'inc',
    'cart/add',
    'cart.add',
    'add item',
    'addToSet',
    'reset',
    'resetState',
    'set',
    'publish',
    'deliver',
    'flush',
    'run',
  ])('names a change after the action %s, and one outside it anonymous', (key) => {
    const { store, names, actions } = watch(wrap((set) => ({ [key]: () => set({}) })))
    actions[key]()
    const detached = actions[key]
    detached()
    store.setState({})
    expect(names).toEqual([key, key, 'anonymous'])
  })

  it('finds an action that is nested, awaits, or goes through a helper', async () => {
    const helper = (set) => [1].forEach(() => set({}))
    const { names, actions } = watch(
      wrap((set) => ({
        actions: { nested: () => set({}) },
        load: async () => {
          await null
          set({})
        },
        indirect: () => helper(set),
        renamed: function original() {
          set({})
        },
      })),
    )
    actions.actions.nested()
    await actions.load()
    actions.indirect()
    actions.renamed()
    expect(names).toEqual(['nested', 'load', 'indirect', 'renamed'])
  })

  it('names a function outside the state that calls setState', () => {
    const { store, names } = watch(wrap(counter))
    const addToSet = () => store.setState({})
    const resetState = () => store.setState({})
    addToSet()
    resetState()
    expect(names).toEqual(['addToSet', 'resetState'])
  })

  it("does not give a listener's change the name of the action before it", () => {
    const { store, names, actions } = watch(
      wrap((set) => ({ ...counter(set), mirror: () => set({ mirrored: true }) })),
    )
    store.subscribe((state) => {
      if (!state.seen) store.setState({ seen: true })
      else if (!state.mirrored) state.mirror()
    })
    actions.inc()
    expect(names).toEqual(['inc', 'anonymous', 'mirror'])
  })

  it('names a batch after the action that started it', () => {
    const { store, names, actions } = watch(
      wrap((set, get, api) => ({
        ...counter(set),
        twice: () => batch(api, () => [get().inc(), get().inc()]),
      })),
    )
    actions.twice()
    batch(store, () => store.setState({}))
    expect(names).toEqual(['twice', 'anonymous'])
  })

  it("calls a timer's change anonymous", async () => {
    const { store, names } = watch(wrap(counter))
    setTimeout(() => store.setState({}))
    await vi.waitFor(() => expect(names).toEqual(['anonymous']))
  })
})

describe('actionName', () => {
  it('prefers the label, then the fallback, and puts the slice first', () => {
    const { store, channel, names, actions } = watch(counter, 'unknown')
    store.setState({}, false, 'label')
    store.setState({}, false, { type: 'object' })
    actions.inc()
    withContext(channel, { scope: ['shop', 'cart'] }, () => store.setState({}, false, 'add'))
    expect(names).toEqual(['label', 'object', 'unknown', 'shop/cart/add'])
  })

  it('is not misled by foreign functions that share a name with an action', () => {
    const keys = ['emit', 'forEach', 'run', 'runTest', 'runWithTimeout', 'runWithCancel']
    const { store, names } = watch(() => Object.fromEntries(keys.map((key) => [key, () => {}])))
    new EventEmitter().on('tick', () => [1].forEach(() => store.setState({}))).emit('tick')
    expect(names).toEqual(['anonymous'])
  })

  // Each gets the real call stack, written the way that engine writes it.
  it.each([
    ['Firefox', (name, place) => `${name ? `store</${name}` : 'store/<'}@${place}`],
    ['Safari', (name, place) => `${name ?? ''}@${place}`],
  ])("reads %s's format", (_engine, format) => {
    const { prepareStackTrace } = Error
    onTestFinished(() => void (Error.prepareStackTrace = prepareStackTrace))
    Error.prepareStackTrace = (_error, sites) =>
      sites
        .map((site) =>
          format(site.getFunctionName(), `${site.getFileName()}:${site.getLineNumber()}:1`),
        )
        .join('\n')

    const { store, names, actions } = watch(
      wrappers['a named wrapper']((set) => ({ ...counter(set), 'cart/add': () => set({}) })),
    )
    const outside = () => store.setState({})
    actions.inc()
    actions['cart/add']()
    outside()
    store.setState({})
    store.subscribe((state) => state.seen || store.setState({ seen: true }))
    actions.inc()
    expect(names).toEqual(['inc', 'cart/add', 'outside', 'anonymous', 'inc', 'anonymous'])
  })
})
