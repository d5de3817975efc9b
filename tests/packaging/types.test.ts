import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile, errorsOf } from '../support/compiler.mjs'
import { permutations } from '../support/permutations.mjs'
import { ROOT, scratchFolders } from '../support/scratch.mjs'

// An app with Stapel installed under the name `zustand`, which is what published middleware augments.
const app = scratchFolders()()
for (const path of ['dist', 'package.json'])
  cpSync(join(ROOT, path), join(app, 'node_modules/zustand', path), { recursive: true })
symlinkSync(join(ROOT, 'node_modules/immer'), join(app, 'node_modules/immer'), 'junction')

const addOn = (name, from) => `
  import type { StateCreator, StoreMutatorIdentifier } from '${from}'
  declare module '${from}' {
    interface StoreMutators<S, A> { ${name}: S & { ${name}: A } }
  }
  type List = [StoreMutatorIdentifier, unknown][]
  export declare function ${name}<T, A extends List = [], B extends List = []>(
    config: StateCreator<T, [...A, ['${name}', unknown]], B>,
  ): StateCreator<T, A, [['${name}', number], ...B]>`

const IMPORTS = [
  `import { viaRoot } from './via-root'`,
  `import { viaVanilla } from './via-vanilla'`,
  `import { persist } from 'zustand/middleware'`,
  `import { immer } from 'zustand/middleware/immer'`,
]

it.each(permutations([0, 1, 2, 3]))(
  'third-party augmentation compiles in the import order %i %i %i %i',
  (...order) => {
    const program = compile({
      [join(app, 'main.ts')]: `${order.map((index) => IMPORTS[index]).join('\n')}
      import { create } from 'zustand'
      const store = create<{ n: number }>()(viaRoot(persist(viaVanilla(immer(() => ({ n: 0 }))), { name: 'a' })))
      export const sum: number = store.viaRoot + store.viaVanilla
      store.setState((draft) => { draft.n++ })
      store.persist.rehydrate()`,
      [join(app, 'via-root.ts')]: addOn('viaRoot', 'zustand'),
      [join(app, 'via-vanilla.ts')]: addOn('viaVanilla', 'zustand/vanilla'),
    })
    expect(errorsOf(program)).toEqual([])
  },
)

it('has every type that Zustand has, on each subpath', () => {
  const subpaths = [
    '',
    '/index',
    '/vanilla',
    '/react',
    '/middleware',
    '/middleware/immer',
    '/shallow',
    '/vanilla/shallow',
    '/react/shallow',
    '/traditional',
  ]
  const sources = subpaths.map((subpath, index) => [
    join(ROOT, `tests/surface-${index}.ts`),
    `import type * as Ours from 'stapel${subpath}'; import type * as Theirs from 'zustand${subpath}'`,
  ])
  const program = compile(Object.fromEntries(sources))
  const checker = program.getTypeChecker()
  for (const [path] of sources) {
    const [ours, theirs] = program
      .getSourceFile(path)
      .statements.map(({ moduleSpecifier }) =>
        checker
          .getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier))
          .map(({ name }) => name),
      )
    expect(ours).toEqual(expect.arrayContaining(theirs))
  }
})

it('lets a library emit declarations for the stores it exports', () => {
  const source = `
    import { create, createStore, createStoreContext } from 'zustand'
    import * as m from 'zustand/middleware'
    import { immer } from 'zustand/middleware/immer'
    import { slice, slices, task } from 'zustand/slices'
    import { createWithEqualityFn } from 'zustand/traditional'
    const config = () => ({ n: 0 })
    export const a = create(m.devtools(m.persist(m.undoable(immer(m.subscribeWithSelector(config))), { name: 'a' })))
    export const b = createStore(m.redux((state: { n: number }, _action: { type: 'a' }) => state, { n: 0 }))
    export const c = m.defineMiddleware((store) => ({ api: { read: store.getState } }))
    export const d = m.stack({ persist: m.persist, undoable: m.undoable, immer, c })
    export const e = create(d(config, { name: 'e' }))
    export const f = slice({ n: 0 }).derive({ twice: (s) => s.n * 2 }).actions((set) => ({ zero: () => set({ n: 0 }) }))
    export const g = create(slices({ f, load: task(async (id: string) => id) }))
    export const h = createStoreContext(() => createStore(m.persist(config, { name: 'h' })))
    export const i = m.createJSONStorage(() => localStorage)
    export const j = { create, createStore, createWithEqualityFn, persist: m.persist, devtools: m.devtools, immer }
    export const { setState, subscribe, persist, history } = a`
  const options = { noEmit: false, declaration: true, emitDeclarationOnly: true }
  expect(errorsOf(compile({ [join(app, 'library.ts')]: source }, options))).toEqual([])
})
