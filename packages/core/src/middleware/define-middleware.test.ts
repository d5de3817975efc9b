import { batch, createStore, defineMiddleware } from '@stapel/core'
import { holdEffects, startEffects, stopEffects } from '@stapel/core/internal'
import { undoable } from '@stapel/history'
import { immer } from '@stapel/immer'
import { slices } from '@stapel/slices'
import { expect, it, vi } from 'vitest'

const counter = (set) => ({ n: 0, spare: 1, inc: () => set((draft) => void draft.n++) })

const stamped = defineMiddleware(() => {
  let stamp = 0
  return {
    set:
      (next) =>
      (update, ...rest) =>
        next(
          (state) => ({
            ...(typeof update === 'function' ? update(state) : update),
            stamp: ++stamp,
          }),
          ...rest,
        ),
  }
})

it.each([
  ['outside', (config) => stamped(immer(undoable(config)))],
  ['inside', (config) => undoable(immer(stamped(config)))],
])('wraps each set of the program once, and no undo, %s other middleware', (_, apply) => {
  const store = createStore(apply(counter))
  store.getState().inc()
  store.setState({ n: 5 })
  store.setState((draft) => void delete draft.spare)
  expect(store.getState()).toEqual({ n: 5, stamp: 3, inc: expect.any(Function) })
  store.history.undo()
  expect(store.getState()).toMatchObject({ n: 5, stamp: 2, spare: 1 })
})

it('observes every commit before the listeners, with its label and origin', () => {
  const seen = []
  const observe = defineMiddleware((_, { tag }) => ({
    onCommit: ({ previous, state, action, origin }) =>
      seen.push([tag, previous.n, state.n, action, origin]),
  }))
  const store = createStore(undoable(observe(() => ({ n: 0 }), { tag: 'a' })))
  store.subscribe(() => seen.push('listener'))
  store.setState({ n: 1 }, false, 'one')
  store.history.undo()
  expect(seen).toEqual([
    ['a', 0, 1, 'one', 'program'],
    'listener',
    ['a', 1, 0, 'history/undo', 'undo'],
    'listener',
  ])
})

it('shows every observer the commits in order when one of them calls set', () => {
  const seen = []
  const clamp = defineMiddleware((store) => ({
    onCommit: ({ state }) => state > 9 && store.setState(9),
  }))
  const record = defineMiddleware(() => ({ onCommit: ({ state }) => seen.push(state) }))
  createStore(clamp(record(() => 0))).setState(20)
  expect(seen).toEqual([20, 9])
})

it('lets a hook finish with a commit before it hears its own, so that it ends on the latest', () => {
  let saved
  const clampAndSave = defineMiddleware((store) => ({
    onCommit({ state }) {
      if (state > 9) store.setState(9)
      saved = state
    },
  }))
  createStore(clampAndSave(() => 0)).setState(20)
  expect(saved).toBe(9)
})

it('tells a hook that guards its set with a flag to go by a label, which works', () => {
  const count = ({ edits }) => ({ edits: edits + 1 })
  const storeWith = (hookFor) =>
    createStore(defineMiddleware((store) => ({ onCommit: hookFor(store) }))(() => ({ edits: 0 })))
  let isBusy = false
  const flagged = storeWith((store) => () => {
    if (isBusy) return
    isBusy = true
    store.setState(count)
    isBusy = false
  })
  expect(() => flagged.setState({ n: 1 })).toThrow(/onCommit hook.*flag does not guard it. Label/)

  const labelled = storeWith((store) => ({ action }) => {
    if (action !== 'stamp') store.setState(count, false, 'stamp')
  })
  labelled.setState({ n: 1 })
  expect(labelled.getState().edits).toBe(1)
})

it('adds to the api, in time for the config function', () => {
  const named = defineMiddleware(() => ({ api: { title: 'cart' } }))
  const store = createStore(named((_set, _get, api) => ({ title: api.title })))
  expect([store.title, store.getState().title]).toEqual(['cart', 'cart'])
})

it('starts once the store exists, and stops when its owner lets go', () => {
  const stop = vi.fn()
  const started = []
  const live = defineMiddleware((store) => ({
    start: () => (started.push(store.getState()), stop),
  }))
  createStore(live(() => 1))
  const [, [held]] = holdEffects(() => createStore(live(() => 2)))
  expect(started).toEqual([1])
  startEffects(held)
  stopEffects(held)
  expect([started, stop.mock.calls.length]).toEqual([[1, 2], 1])
})

it.each([
  ['outside', (guard, config) => guard(immer(config))],
  ['inside', (guard, config) => immer(guard(config))],
])('leaves no trace of a recipe that a wrapper %s immer ran and refused', (_, apply) => {
  const guard = defineMiddleware((store) => ({
    set: (next) => (update) =>
      typeof update === 'function' ? update(store.getState()) : next(update),
  }))
  const store = createStore(apply(guard, () => ({ n: 0, spare: 1 })))
  store.setState((draft) => void delete draft.spare)
  store.setState({ n: 1 })
  store.setState((draft) => (draft.spare = 1))
  store.setState({ n: 2 })
  expect(store.getState()).toEqual({ n: 2, spare: 1 })
})

it.each([
  [(config) => () => config, /returned a function from its setup/],
  [async () => ({}), /returned a promise/],
  [() => ({ onChange() {} }), /"onChange", which is not a hook \(set, onCommit/],
  [() => ({ onCommit: true }), /a boolean as its onCommit hook/],
  [() => ({ api: () => ({}) }), /a function as its api hook/],
  [() => ({ set() {} }), /set hook .* returned undefined/],
])('explains a wrong setup function: %s', (setup, message) => {
  expect(() => createStore(defineMiddleware(setup)(() => ({})))).toThrow(message)
})

it('warns that a getter in the api is read only once', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const api = {
    get size() {
      return 1
    },
  }
  createStore(defineMiddleware(() => ({ api }))(() => ({})))
  expect(warn.mock.calls).toEqual([[expect.stringContaining('getter "size"')]])
})

it('gives each commit the name that the log shows, and no internal field', () => {
  const commits = []
  const observed = defineMiddleware(() => ({ onCommit: (commit) => commits.push(commit) }))
  const cart = (set) => ({
    n: 0,
    add: () => set({ n: 1 }),
    clear: () => set({ n: 0 }, false, 'empty'),
  })
  const store = createStore(observed(undoable(slices({ cart }))))
  const { add, clear } = store.getState().cart
  add()
  clear()
  batch(store, () => [add(), add()])
  store.history.undo()
  // Read long after their actions have returned.
  expect(commits.map(({ name }) => name)).toEqual([
    'cart/add',
    'cart/empty',
    'cart/add',
    'history/undo',
  ])
  const fields = ['state', 'previous', 'update', 'replace', 'action', 'origin', 'name']
  for (const commit of commits) expect(Reflect.ownKeys(commit)).toEqual(fields)
})
