import { devtools } from 'stapel/middleware'
import { createStore } from 'stapel/vanilla'
import { describe, expect, it } from 'vitest'
import { silence } from './fake-extension.js'
import { installPostingExtension } from './posting-extension.js'

const SECRET = 'hunter2'
const hide = (value) => ({ ...value, password: '***' })

function setUp(options, initial = {}) {
  const page = installPostingExtension()
  const store = createStore(devtools(() => ({ n: 0, ...initial }), options))
  return { page, store }
}

/** Has the whole history sent again, by each route that does so. */
function resendHistory(page) {
  page.control('TOGGLE_ACTION', { id: 1 })
  page.control('PAUSE_RECORDING', { status: true })
  page.control('TOGGLE_ACTION', { id: 1 })
  page.control('SWEEP')
  page.control('COMMIT')
}

function expectNoLeak(page) {
  const sent = page.posted.length
  resendHistory(page)
  expect(page.posted.length).toBeGreaterThanOrEqual(sent + 4)
  expect(page.posted.join('\n')).not.toContain(SECRET)
}

describe('what a sanitizer hides stays on the page', () => {
  it.each([
    ['an action', { type: 'logIn' }],
    ['an action with an action key', { type: 'logIn', action: 'submit' }],
    ['an action with a Map in it', { type: 'logIn', action: { at: new Map([[1, 2]]) } }],
  ])('in %s', (_title, action) => {
    const { page, store } = setUp({ actionSanitizer: hide })
    store.setState({ n: 1 }, false, { ...action, password: SECRET })
    expect(page.entries[0].action).toMatchObject({ type: 'logIn', password: '***' })
    expect('action' in page.entries[0].action).toBe('action' in action)
    expectNoLeak(page)
  })

  it('under the action key itself', () => {
    const { page, store } = setUp({ actionSanitizer: (action) => ({ ...action, action: '***' }) })
    store.setState({ n: 1 }, false, { type: 'audit', action: SECRET })
    expect(page.entries[0].action).toEqual({ type: 'audit', action: '***' })
    expectNoLeak(page)
  })

  it.each([
    [undefined, 'update'],
    ['hidden', 'hidden'],
  ])('when the sanitizer of an action returns %s', (result, type) => {
    const { page, store } = setUp({ actionSanitizer: () => result })
    store.setState({ n: 1 }, false, { type: 'logIn', password: SECRET })
    expect(page.entries[0].action).toEqual({ type })
    expectNoLeak(page)
  })

  it('beside getActionType, which the extension would run in its place', () => {
    const getActionType = (action) => ({ ...action, type: action.type.toUpperCase() })
    const { page, store } = setUp({ actionSanitizer: hide, getActionType })
    store.setState({ n: 1 }, false, { type: 'logIn', password: SECRET })
    expect(page.entries[0].action).toEqual({ type: 'LOGIN', password: '***' })
    expectNoLeak(page)
  })

  it('in a Map that the sanitizer copies', () => {
    const stateSanitizer = ({ users }) => ({ users: new Map(users).set('ann', '***') })
    const { page, store } = setUp({ stateSanitizer }, { users: new Map([['ann', SECRET]]) })
    store.setState({ n: 1 })
    expect(page.entries[0].state).toEqual({ users: { '[Map]': [['ann', '***']] } })
    expectNoLeak(page)
  })

  it('when a replacer hides it', () => {
    const replacer = (key, value) => (key === 'password' ? '***' : value)
    const { page, store } = setUp({ serialize: { replacer } }, { password: SECRET })
    store.setState({ n: 1 }, false, { type: 'logIn', password: SECRET })
    expectNoLeak(page)
  })

  it('in the name of an entry that throws in a replay', () => {
    silence()
    const { page, store } = setUp({ actionSanitizer: ({ type }) => ({ type: type.split('/')[0] }) })
    store.setState({ user: {} })
    store.setState(({ user }) => ({ name: user.name }), false, `logIn/${SECRET}`)
    expectNoLeak(page)
    expect(page.posted.join()).toContain('"logIn" threw')
  })

  it('in an error that quotes it', () => {
    const error = silence()
    const toJSON = () => JSON.parse(SECRET)
    const { page, store } = setUp({ stateSanitizer: hide }, { password: { toJSON } })
    store.setState({ n: 1 })
    page.control('JUMP_TO_STATE', {}, { n: 1, password: '***' })
    expect(error.mock.calls[0][1].message).toContain(SECRET)
    expect(page.posted.join()).not.toContain(SECRET)
  })
})

describe('in a group', () => {
  const join = (store, options?, state = {}) =>
    createStore(devtools(() => ({ n: 0, ...state }), { name: 'app', store, ...options }))

  it('the sanitizers of a store that joins later apply too', () => {
    const page = installPostingExtension()
    const cart = join('cart')
    cart.setState({ n: 1 })
    const stateSanitizer = (group) => ({ ...group, user: hide(group.user) })
    const user = join('user', { stateSanitizer, actionSanitizer: hide }, { password: SECRET })
    user.setState({ n: 1 }, false, { type: 'logIn', password: SECRET })
    cart.setState({ n: 2 })
    expect(page.entries.at(-1).state).toEqual({ cart: { n: 2 }, user: { n: 1, password: '***' } })
    user.devtools.cleanup()
    expectNoLeak(page)
  })

  it('a sanitizer that the stores share runs once', () => {
    const page = installPostingExtension()
    const stateSanitizer = (group) => ({ runs: (group.runs ?? 0) + 1 })
    join('cart', { stateSanitizer })
    join('user', { stateSanitizer }).setState({ n: 1 })
    expect(page.entries[0].state).toEqual({ runs: 1 })
  })

  it('a store whose sanitizer throws is hidden, and the others are shown', () => {
    const page = installPostingExtension()
    const cart = join('cart')
    join('user', { stateSanitizer: ({ password }) => password.length }, { password: SECRET })
    cart.setState({ n: 1 })
    expect(page.entries[0].state).toEqual({ cart: { n: 1 }, user: expect.stringMatching(/Hidden/) })
  })
})

it('gives a predicate and the sanitizers the very state and action', () => {
  const seen = []
  const note = (value) => (seen.push(value), value)
  const { store } = setUp({ predicate: note, stateSanitizer: note }, { tags: new Set() })
  seen.length = 0
  store.setState({ n: 1 })
  expect(new Set(seen)).toEqual(new Set([store.getState()]))
  expect(seen[0]).toBe(store.getState())
})
