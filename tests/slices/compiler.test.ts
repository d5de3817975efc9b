// What a type test cannot show, because it depends on the whole program or on the compiler's work.
import { resolve } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'

const FILE = resolve(import.meta.dirname, 'program.ts')
const OPTIONS = {
  strict: true,
  declaration: true,
  skipLibCheck: true,
  types: [],
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
}
const host = ts.createCompilerHost(OPTIONS)
const parsed = new Map()

function compile(source) {
  const getSourceFile = (name, target) => {
    if (resolve(name) === FILE) return ts.createSourceFile(name, source, target)
    if (!parsed.has(name)) parsed.set(name, host.getSourceFile(name, target))
    return parsed.get(name)
  }
  const program = ts.createProgram([FILE], OPTIONS, { ...host, getSourceFile })
  const file = program.getSourceFile(FILE)
  const messages = (list) => list.map((d) => ts.flattenDiagnosticMessageText(d.messageText, '\n'))
  return {
    errors: messages(program.getSemanticDiagnostics(file)),
    instantiations: program.getInstantiationCount(),
    declarationErrors: () => messages(program.getDeclarationDiagnostics(file)),
  }
}

const IMPORTS = `
  import { create } from 'stapel'
  import { devtools, logger, persist } from 'stapel/middleware'
  import { slice, slices, task } from 'stapel/slices'
`
const IMMER = `import { immer } from 'stapel/middleware/immer'`

function storeOf(size) {
  const names = Array.from({ length: size }, (_, index) => `s${index}`)
  const define = (name) => `
    const ${name} = slice({ ${name}Items: [] as { ${name}Id: number }[], open: false })
      .derive({ count: (s) => s.${name}Items.length })
      .actions((set, get) => ({
        add: () => set((draft) => { draft.${name}Items.push({ ${name}Id: get().count }) }),
      }))
      .reducers({ toggle: (s, open: boolean) => ({ ...s, open }) })`
  const use = (name) => `useApp((s) => s.${name}.count).toFixed(); useApp.getState().${name}.add()`
  return `${IMPORTS}${IMMER}
    ${names.map(define).join('\n')}
    const useApp = create(devtools(persist(logger(immer(slices({ ${names} }))), { name: 'app' })))
    useApp.setState((draft) => { draft.s0.open = true })
    ${names.map(use).join('\n')}`
}

test('50 slices under four middleware type-check with work that grows linearly', () => {
  const [small, medium, large] = [10, 30, 50].map((size) => compile(storeOf(size)))
  expect(large.errors).toEqual([])
  const earlier = medium.instantiations - small.instantiations
  const later = large.instantiations - medium.instantiations
  expect(earlier).toBeGreaterThan(0)
  // Quadratic work would double from the first twenty added slices to the second.
  expect(later / earlier).toBeLessThan(1.05)
})

test('a chain of 60 calls is not too deep', () => {
  const link = (_, n) => `.derive({ d${n + 1}: (s) => s.d${n} + 1 })
    .actions((set, get) => ({ a${n}: () => set({ d0: get().d${n + 1} }) }))`
  const source = `${IMPORTS}
    create(slice({ d0: 0 })${Array.from({ length: 30 }, link).join('')}).getState().d30.toFixed()`
  expect(compile(source).errors).toEqual([])
})

test.each([
  `.actions((set) => ({ inc: () => set((s) => { s.n++ }) }))`,
  `.reducers({ inc: (s) => { s.n++ } })`,
])('a mutating updater compiles only in a program that imports immer: %s', (call) => {
  const store = `slice({ n: 0 })${call}`
  expect(compile(`${IMPORTS}${store}`).errors).toEqual([expect.stringContaining("'void'")])
  expect(compile(`${IMPORTS}${IMMER}\n${store}`).errors).toEqual([])
})

test('slices and their stores can be exported from a project that emits declarations', () => {
  const { errors, declarationErrors } = compile(`${IMPORTS}
    export const cart = slice({ n: 0 }).derive({ twice: (s) => s.n * 2 }).reducers({ same: (s) => s })
    export const count = slice(0).actions((set) => ({ reset: () => set(0) }))
    export const search = task(async (query: string) => [query])
    export const app = slices({ cart, count, inner: slices({ search }) })
    export const useApp = create(app)`)
  expect([...errors, ...declarationErrors()]).toEqual([])
})

// Not a type test, because those also run on TypeScript 5.0, and this needs 5.4.
test("a reducer's parameter takes the type of its default", () => {
  const { errors } = compile(`${IMPORTS}
    const counter = slice({ n: 0 }).reducers({ add: (s, by = 1) => ({ n: s.n + by }) })
    const count = slice(0).reducers({ add: (n, by = 1) => n + by })
    for (const add of [create(counter).getState().add, create(count).actions.add]) {
      add()
      add(2)
    }
    create(counter).getState().add('2')
    create(count).actions.add('2')`)
  expect(errors).toEqual(Array(2).fill(expect.stringMatching(/'string' .* 'number'/)))
})
