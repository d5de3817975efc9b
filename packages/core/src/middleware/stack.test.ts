import { createStore, stack } from '@stapel/core'
import { undoable } from '@stapel/history'
import { immer } from '@stapel/immer'
import { persist, syncTabs } from '@stapel/persist'
import { expect, it, vi } from 'vitest'

function setUp(entries) {
  const ran = []
  const spy = (tag) => (config, options) => (set, get, api) => {
    ran.push([tag, options])
    return config(set, get, api)
  }
  const apply = stack(entries(spy))
  return (options) => (createStore(apply(() => ({}), options)), ran.splice(0))
}

it('applies its entries outermost first, with the name of each store', () => {
  const make = setUp((spy) => ({ a: spy('a'), b: spy('b') }))
  expect(make({ name: 'cart' })).toEqual([
    ['a', { name: 'cart' }],
    ['b', { name: 'cart' }],
  ])
  expect(make()).toEqual([
    ['a', {}],
    ['b', {}],
  ])
})

it("lays a store's options over the shared ones, and keeps stores apart", () => {
  const make = setUp((spy) => ({ a: [spy('a'), { x: 1, y: 1 }] }))
  expect(make({ name: 'one', a: { y: 2 } })).toEqual([['a', { name: 'one', x: 1, y: 2 }]])
  expect(make({ name: 'two' })).toEqual([['a', { name: 'two', x: 1, y: 1 }]])
})

it('makes shared options from the name, and passes a non-object as it is', () => {
  const make = setUp((spy) => ({
    a: [spy('a'), (name) => ({ name: `app:${name}` })],
    b: [spy('b'), (name) => name],
  }))
  expect(make({ name: 'cart' })).toEqual([
    ['a', { name: 'app:cart' }],
    ['b', 'cart'],
  ])
})

it('switches entries by flag', () => {
  const make = setUp((spy) => ({ on: spy('on'), never: false, optIn: [spy('optIn'), false] }))
  const tags = (options) => make(options).map(([tag]) => tag)
  expect(tags({})).toEqual(['on'])
  expect(tags({ on: false, never: true, optIn: true })).toEqual(['optIn'])
})

it('gives each store middleware of its own, and nests', () => {
  const app = stack({ inner: stack({ undoable }), immer })
  const [a, b] = [0, 1].map(() => createStore(app(() => ({ n: 0 }))))
  a.setState((draft) => void draft.n++)
  expect([a.history.canUndo(), b.history.canUndo()]).toEqual([true, false])
})

it.each([
  [() => stack(immer, undoable), /object of middleware.*stack\(\{ devtools/],
  [() => stack({ immer: 'yes' }), /"immer" is a string/],
  [() => createStore(stack({ immer })), /without being called/],
  [
    () => stack({ saved: [undoable, (name) => ({ name: `app:${name}` })] })(() => ({})),
    /"saved" makes its options from the store's name/,
  ],
  [() => stack({ name: immer }), /cannot be called "name"/],
  [() => stack({ immer })(() => ({}), 'cart'), /options as an object/],
  [
    () => stack({ immer })(() => ({}), { name: 'cart', version: 1 }),
    /"cart" have "version".*\(immer\)/,
  ],
])('explains a wrong call: %s', (call, message) => {
  expect(call).toThrow(message)
})

it('warns of options for a middleware that takes none, and of no others', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const bare = (config) => config
  const defaulted = (config, _options = {}) => config
  const app = stack({ immer, bare, defaulted })
  app(() => ({}), { name: 'cart', immer: {}, bare: true, defaulted: { x: 1 } })
  expect(warn).not.toHaveBeenCalled()
  app(() => ({}), { name: 'cart', immer: { x: 1 }, bare: 5 })
  expect(warn.mock.calls.flat().sort()).toEqual([
    expect.stringContaining('"bare" takes no options, so "cart" ignores a number'),
    expect.stringContaining('"immer" takes no options, so "cart" ignores "x"'),
  ])
})

it('says what persist lacks: a name, or the call of syncTabs', () => {
  const app = stack({ persist })
  expect(() => app(() => ({}))).toThrow(/needs a name.*in a stack, app\(config, \{ name/)
  expect(() => app(() => ({}), { name: 'cart', persist: { sync: syncTabs } })).toThrow(
    'The sync option of "cart" must be what syncTabs() returns, but is a function. Call it: sync: syncTabs().',
  )
})
