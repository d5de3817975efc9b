import { runInNewContext } from 'node:vm'
import { rollup } from 'rollup'
import { describe, expect, it } from 'vitest'
import { lowerSyntax } from '../../scripts/native/lower.mjs'
import { nameRepeats } from '../../scripts/native/name-repeats.mjs'

const ID = '/persist/src/sample.js'

/** `code`, which sets `result`, as CommonJS after `plugins`. */
async function build(code, plugins) {
  const sample = {
    name: 'sample',
    resolveId: (id) => (id === ID ? id : null),
    load: (id) => (id === ID ? `let result; ${code}; export default result` : null),
  }
  const bundle = await rollup({ input: ID, plugins: [sample, ...plugins], treeshake: false })
  const { output } = await bundle.generate({ format: 'cjs', exports: 'named' })
  return output[0].code.replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
}

async function resultOf(code) {
  const exports = {}
  runInNewContext(code, { exports })
  return JSON.stringify(await exports.default)
}

describe('the rewriting for Metro', () => {
  it.each([
    ['...', 'const set = new Set([1, 2]); result = [0, ...set, ..."ab", [3], ...[, 4]]'],
    ['...', 'try { result = [...5] } catch (error) { result = error.name }'],
    ['...', 'const a = { x: 1, y: 2 }; result = { y: 0, ...a, ...null, x: 3, f() {} }'],
    ['...', 'const own = JSON.parse(`{"__proto__":{"x":1}}`), a = { ...own }; result = [a, a.x]'],
    ['[name]:', 'const name = "__proto__"; result = [{ [name]: 1 }, { a: 1, [name]: {}, b: 2 }]'],
    ['...', 'const list = [1]; list.push(2, ...list, 3); result = [list, Math.max(...list)]'],
    ['...', 'const pair = (a, b) => [b, a]; result = (null ?? pair)(...[1, 2])'],
    ['...', 'const { a, b: c = 2, ...rest } = { a: 1, d: 3 }; result = [a, c, rest]'],
    ['...', 'const f = ({ a, ...rest }) => [a, rest]; result = f({ a: 1, b: 2 })'],
    ['[a, ', 'let [a, , [b] = [2]] = [1, 0]; if (a) [a, b] = [b, a]; result = a * 10 + b'],
    ['f = ', 'const f = (a, ...b) => ({ a, b }); result = [f(1, 2), f.name, f.length]'],
    ['b = a)', 'const f = (a, b = a) => ({ a, b }); result = [f(1), f(1, null), f(1, 2)]'],
    [
      '= {})',
      'const n = 1, o = { f({ a = n } = {}) { const n = 5; return a + n } }; result = o.f()',
    ],
    ['await', 'const o = { async f(a = 1) { return -(await a) + (await 2) } }; result = o.f()'],
    [
      'await',
      'const f = async () => { try { await Promise.reject(1) } catch (n) { throw n + 1 } }; result = f().catch((n) => n)',
    ],
    [
      'extends',
      'class A extends Error {}; class B extends A {}; const b = new B("why"); result = [`${b}`, b instanceof A, b instanceof Error, new A() instanceof B]',
    ],
    ['?.', 'const a = [{ b: 0 }]; result = [a?.[0]?.b, a[1]?.b?.c, a[1]?.toString, ""?.length]'],
    ['??', 'const a = [0, null]; result = [a[0] ?? 1, a[1] ?? [], a[2] ?? a]'],
  ])('leaves no %s and the same result in: %s', async (syntax, code) => {
    const [before, after] = [await build(code, []), await build(code, [lowerSyntax, nameRepeats])]
    expect([before.includes(syntax), after.includes(syntax)]).toEqual([true, false])
    expect(await resultOf(after)).toBe(await resultOf(before))
  })

  it.each([
    'const o = { n: 1, async f() { return (await this.n) + 1 } }; result = o.f()',
    'let n = 0; const a = [null, 1]; result = [a[0]?.b.c, a[0]?.f(...[n++]), a[0]?.[n++], a[1] ?? n++, n]',
    'const [a, ...rest] = new Set([1, 2]); result = { ...rest, get a() { return a } }',
    'const f = () => ({ waiting: "waiting", "waiting!": typeof f === "function" }); result = ["waiting", "waiting", "waiting", f()]',
  ])('keeps the meaning of: %s', async (code) => {
    const [before, after] = [await build(code, []), await build(code, [lowerSyntax, nameRepeats])]
    expect(await resultOf(after)).toBe(await resultOf(before))
  })
})
