import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { cli, dataOf, generate, load, read, scratch, typeErrors } from '../tests/support'

// prettier-ignore
const ODD_TEXT = [
  '__proto__', 'constructor', 'toString', 'hasOwnProperty', 'toJSON', 'then', 'class', 'new', 'get',
  'set', 'value', 'state', 'initialState', 'reset', 'resetState', 'setReset', 'user-name',
  'user_name', 'userName', 'userName2', '', ' ', '0', '1e3', '-1', "it's", '"', `'"`, '\\', '`${x}`',
  'a\nb', '\r', '\0', '*/', '// x', '\u2028', '\u2029', '\u202e', '\ud800', '</script>', '$&',
  "'}); throw 1; ({'", 'größe', '名前', '😀',
]

const actionsOf = (store) =>
  Object.keys(store.getState()).filter((key) => typeof store.getState()[key] === 'function')

/** Checks that the store starts as `initial`, that each key has its own setter, and the reset. */
function expectWorkingStore(store, initial) {
  const entries = () => JSON.stringify(dataOf(store))
  expect(entries()).toBe(JSON.stringify(initial))
  const actions = actionsOf(store)
  const reset = actions.pop()
  for (const setter of actions) store.getState()[setter](setter)
  expect(Object.values(dataOf(store)).sort()).toEqual(actions.sort())
  expect(Object.getPrototypeOf(store.getState())).toBe(Object.prototype)
  store.getState()[reset]()
  expect(entries()).toBe(JSON.stringify(initial))
}

describe('types', () => {
  test('follow nested objects and arrays', () => {
    const code = generate(`{
      "user": { "name": "a", "address": { "zip": 1 } }, "grid": [[1], []], "mixed": [1, "a", null],
      "rows": [{ "id": 1, "due": null }, { "id": 2, "due": "x", "tags": ["a"] }],
      "empty": [], "byId": {}, "selected": null, "big": 9007199254740993, "on": false
    }`)
    const checks = `
      type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
      export const same: Same<DemoState, {
        user: { name: string; address: { zip: number } }
        grid: number[][]
        mixed: (string | number | null)[]
        rows: { id: number; due: string | null; tags?: string[] }[]
        empty: unknown[]
        byId: Record<string, unknown>
        selected: unknown
        big: bigint
        on: boolean
      }> = true
      useDemoStore.getState().setSelected({ id: 1 })
      useDemoStore.getState().setOn('yes')`
    expect(typeErrors([code + checks])).toEqual([
      expect.stringContaining("'string' is not assignable to parameter of type 'boolean'"),
    ])
  })

  test('hold at the deepest nesting and for thousands of unlike rows', () => {
    const rows = Array.from({ length: 3000 }, (_, id) => ({
      id,
      [`k${id % 40}`]: [null, 'a'][id % 3],
    }))
    const states = [
      `${'{"a":'.repeat(48)}1${'}'.repeat(48)}`,
      `${'[{"a":'.repeat(24)}1${'}]'.repeat(24)}`,
      JSON.stringify({ rows }),
    ]
    expect(typeErrors(states.map((state) => generate(state, '-m', 'immer')))).toEqual([])
  })
})

describe('odd keys and values', () => {
  const flat = Object.fromEntries(ODD_TEXT.map((text) => [text, text]))
  const odd = { ...flat, nested: flat, rows: [flat, {}] }

  test.each(['ts', 'js'])('stay text in %s, and every key gets a working setter', (lang) => {
    const code = generate(JSON.stringify(odd), '--lang', lang)
    expect(code).not.toMatch(/(?!\n)[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u)
    expectWorkingStore(load(code), odd)
  })

  test('compile and run, in random states too', () => {
    const key = fc.oneof(fc.constantFrom(...ODD_TEXT), fc.string({ unit: 'binary' }))
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(key, fc.integer(), fc.boolean(), fc.constant(null)),
        fc.array(tie('value'), { maxLength: 4 }),
        fc.dictionary(key, tie('value'), { maxKeys: 4 }),
      ),
    }))
    const states = [odd, {}, ...fc.sample(fc.dictionary(key, value), { seed: 1, numRuns: 15 })]
    const sources = states.map((state) => generate(JSON.stringify(state), '-m', 'immer'))
    expect(typeErrors(sources)).toEqual([])
    sources.forEach((source, index) => expectWorkingStore(load(source), states[index]))
  })

  test('keep every digit of a number', () => {
    const store = load(generate('{"a":[9007199254740991,-9007199254740993,-0,1E+21,5e-324,0.1]}'))
    expect(store.getState().a).toEqual([2 ** 53 - 1, -9007199254740993n, -0, 1e21, 5e-324, 0.1])
  })
})

describe('actions', () => {
  test('get a number where names collide, with a note', () => {
    const state = '{"user-name":1,"userName":2,"userName2":3,"reset":4,"n":5,"setN":6}'
    const { stdout, stderr } = cli(['demo', '--stdout', '-s', state])
    expect(actionsOf(load(stdout)).join(' ')).toBe(
      'setUserName setUserName3 setUserName2 setReset setN2 setSetN resetState',
    )
    expect(stderr).toContain("The setter of 'userName' is named setUserName3")
    expect(stderr).toContain('The reset is named resetState')
  })

  test('have a marked body, unless they name a setter or the reset', () => {
    const code = generate('{"count":0}', '-a', 'setCount,reset,delete,add-item,größer')
    expect(code.match(/TODO/g)).toHaveLength(3)
    expect(actionsOf(load(code))).toEqual(['setCount', 'delete', 'addItem', 'größer', 'reset'])
  })

  test('reset to fresh objects, even after a mutation', () => {
    const store = load(generate('{"list":[1]}'))
    store.getState().list.push(2)
    store.getState().reset()
    expect(store.getState().list).toEqual([1])
  })
})

test.each([
  ['[1,2]', { items: [1, 2] }],
  ['0', { value: 0 }],
  ['null', { value: null }],
  ['""', { value: '' }],
])('a state of %s is kept under a key, with a note', (state, initial) => {
  const { stdout, stderr } = cli(['demo', '--stdout', '-s', state])
  expectWorkingStore(load(stdout), initial)
  expect(stderr).toContain(`under the key '${Object.keys(initial)}'`)
})

test('any name gives a hook and a file name, and stays text in the options', () => {
  const cwd = scratch()
  const sources = [
    ['shopping cart', 'useShoppingCartStore', 'shopping-cart-store.ts'],
    ['useUserStore', 'useUserStore', 'user-store.ts'],
    ['APP_SETTINGS', 'useAppSettingsStore', 'app-settings-store.ts'],
    ['2fa', 'use2faStore', '2fa-store.ts'],
    ['class', 'useClassStore', 'class-store.ts'],
    ['购物车', 'use购物车Store', '购物车-store.ts'],
    ["it's\n*${x}", 'useItSXStore', 'it-s-x-store.ts'],
  ].map(([name, hook, file]) => {
    expect(cli([name, '-s', '{}', '-m', 'persist'], { cwd }).stdout).toBe(
      `Wrote ${hook} to ${file}\n`,
    )
    expect(load(read(cwd, file)).persist.getOptions().name).toBe(name)
    return read(cwd, file)
  })
  expect(typeErrors(sources)).toEqual([])
})
