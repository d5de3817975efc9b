import { defineMiddleware, devtools, logger, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slices } from 'stapel/slices'
import { batch, createStore } from 'stapel/vanilla'
import { describe, expect, it } from 'vitest'
import { counter, silence } from './fake-extension.js'
import { installPostingExtension } from './posting-extension.js'

const hooked = defineMiddleware(() => ({
  set:
    (next) =>
    (...args) =>
      next(...args),
}))
const handWritten = (config) => (set, get, api) => {
  api.setState = (...args) => set(...args)
  return config(api.setState, get, api)
}
const STACKS = {
  'no other middleware': [],
  'four middleware': [immer, undoable, hooked, (config) => logger(config, { enabled: false })],
  'forty wrappers': Array(20).fill([hooked, handWritten]).flat(),
}

const framesOf = ({ stack }) => stack.split('\n').slice(1)

describe.each(Object.entries(STACKS))('with trace and %s', (_title, middleware) => {
  function setUp(config, options?) {
    const page = installPostingExtension()
    const wrapped = middleware.reduce((inner, wrap) => wrap(inner), config)
    const store = createStore(devtools(wrapped, { trace: true, ...options }))
    const leaders = () => page.entries.map((entry) => framesOf(entry)[0])
    return { page, store, actions: store.getState(), leaders }
  }
  const named = (...names) => names.map((name) => expect.stringMatching(RegExp(`\\b${name}\\b`)))

  it('the action leads the trace, with a label or without, and its caller follows', () => {
    const { page, actions, leaders } = setUp((set) => ({
      ...counter(set),
      clear: () => set({ n: 0 }, false, { type: 'cleared', action: 'all' }),
    }))
    const onClick = () => [actions.inc(), actions.clear()]
    onClick()
    expect(leaders()).toEqual(named('inc', 'clear'))
    expect(page.entries.map((entry) => framesOf(entry)[1])).toEqual(named('onClick', 'onClick'))
  })

  it('so does a function outside the store, a callback, and the first action of a batch', () => {
    const { store, actions, leaders } = setUp(counter)
    const logOut = () => store.setState({ n: 5 })
    logOut()
    batch(store, () => [actions.double(), actions.inc()])
    ;[6].forEach((n) => store.setState({ n }))
    expect(leaders()).toEqual(named('logOut', 'double', 'trace.test'))
  })

  it('so does the action of a slice', () => {
    const { actions, leaders } = setUp(slices({ outer: slices({ counter }) }))
    actions.outer.counter.inc()
    expect(leaders()).toEqual(named('inc'))
  })

  it('traceLimit counts from the action, and a skip keeps the traces', () => {
    const { page, actions } = setUp(counter, { traceLimit: 2 })
    actions.inc()
    expect(framesOf(page.entries[0])).toHaveLength(2)
    page.control('TOGGLE_ACTION', { id: 1 })
    expect(JSON.parse(page.posted.at(-1)).actionsById[1].stack).toBe(page.entries[0].stack)
  })
})

it("leaves a trace function of the user's in charge", () => {
  const error = silence()
  const page = installPostingExtension()
  createStore(devtools(counter, { trace: () => 'mine' })).setState({ n: 1 })
  expect([page.entries[0].stack, error.mock.calls]).toEqual(['mine', []])
})
