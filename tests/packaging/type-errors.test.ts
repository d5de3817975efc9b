import { join } from 'node:path'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { compile } from '../support/compiler.mjs'
import { ROOT } from '../support/scratch.mjs'

const PRELUDE = `
import { create, type StateCreator } from 'stapel'
import { devtools, logger, persist, stack, undoable } from 'stapel/middleware'
import { syncTabs } from 'stapel/storage'
import { immer } from 'stapel/middleware/immer'
import { slice, slices, task } from 'stapel/slices'
interface Auth { user: string; token: string }
declare const auth: StateCreator<Auth>
const partialise = ({ user }: Auth) => ({ user })
const cart = slice({ items: [] as string[] }).actions((set) => ({ clear: () => set({ items: [] }) }))
const app = stack({ devtools, persist, undoable, logger, immer })
`
const NOT_A_NUMBER = "Type 'string' is not assignable to type 'number'."

/** Each mistake: what the error has to say, and programs with the place of the error in «». */
const MISTAKES = {
  "a misspelt option in a store's options for a stack": [
    /'partialise' does not exist.*Did you mean to write 'partialize'/,
    "create<Auth>()(app(auth, { name: 'a', persist: { «partialise» } }))",
    "create<Auth>()(app(auth, { name: 'a', persist: { version: 1, «partialise» } }))",
    'create(app(slices({ cart }), { persist: { onError: (error) => error.code, «partialise» } }))',
  ],
  "a misspelt option in a stack's shared options": [
    /'verison' does not exist.*Did you mean to write 'version'/,
    'stack({ persist: [persist, { «verison»: 2 }] })',
    'stack({ devtools, persist: [persist, { partialize: (state) => state, «verison»: 2 }], immer })',
  ],
  'a misspelt option in what a shared function returns': [
    'verison is not an option',
    'stack({ persist: [persist, (name) => ({ name, «verison»: 2 })] })',
    'stack({ persist: [persist, «(name: string) => ({ name, verison: 2 })»] })',
    'stack({ persist: [persist, «(name) => { return { name, verison: 2 } }»] })',
  ],
  'a misspelt option given to the middleware itself': [
    /'limt' does not exist.*Did you mean to write 'limit'/,
    'create(undoable(slices({ cart }), { «limt»: 5 }))',
    'create<Auth>()(devtools(undoable(immer(auth), { groupMs: 1, «limt»: 5 })))',
  ],
  'a version that is a string': [
    NOT_A_NUMBER,
    "create(persist(slices({ cart }), { name: 'a', «version»: '2' }))",
    "create(devtools(persist(slices({ cart }), { name: 'a', «version»: '2' })))",
    "create(persist(slice({ n: 0 }).derive({ m: (s) => s.n }), { name: 'a', «version»: '2' }))",
    "create(persist(slice({ n: 0 }).actions(() => ({})), { name: 'a', «version»: '2' }))",
    "create(persist(slice(0).reducers({ inc: (n) => n + 1 }), { name: 'a', «version»: '2' }))",
    "create(slices({ load: persist(task(async () => 1), { name: 'a', «version»: '2' }) }))",
    "create(app(slices({ cart }), { name: 'a', persist: { «version»: '2' } }))",
    "stack({ persist: [persist, { «version»: '2' }] })",
    "stack({ persist: [persist, (name) => ({ name, «version»: '2' })] })",
  ],
  'a misspelt entry of a stack': [
    /'presist' does not exist.*Did you mean to write 'persist'/,
    "create<Auth>()(app(auth, { name: 'a', «presist»: { version: 2 } }))",
  ],
  "a middleware's option beside the store's name": [
    "'version' does not exist",
    "create<Auth>()(app(auth, { name: 'a', «version»: 2 }))",
  ],
  'no name for persist': [
    "Property 'name' is missing",
    'create<Auth>()(persist(auth, «{ version: 2 }»))',
    'create(persist(slices({ cart }), «{ version: 2 }»))',
    'create<Auth>()(stack({ persist, immer })(auth, «{ persist: { version: 2 } }»))',
    'create(stack({ persist, undoable })(slices({ cart }), «{ undoable: false }»))',
    'create(stack({ persist: [persist, { version: 1 }] })(auth, «{ persist: true }»))',
    'create(stack({ persist: [persist, false] })(auth, «{ persist: true }»))',
  ],
  'syncTabs without a call': [
    'write syncTabs()',
    "create<Auth>()(persist(auth, { name: 'a', sync: «syncTabs» }))",
    "create(app(slices({ cart }), { name: 'a', persist: { sync: «syncTabs» } }))",
    'stack({ persist: [persist, { sync: «syncTabs» }] })',
  ],
  'options for a middleware that takes none': [
    "'x' does not exist",
    "create<Auth>()(app(auth, { name: 'a', immer: { «x»: 1 } }))",
    'stack({ immer: [immer, { «x»: 1 }] })',
  ],
  'localStorage without createJSONStorage': [
    "Type 'Storage' is not assignable to type 'PersistStorage",
    "create<Auth>()(persist(auth, { name: 'a', «storage»: localStorage }))",
    "create(app(slices({ cart }), { name: 'a', persist: { «storage»: localStorage } }))",
  ],
  'one key in place of a list': [
    "Type 'string' is not assignable to type 'readonly string[]'.",
    "create(logger(slices({ cart }), { «redact»: 'token' }))",
    "stack({ logger: [logger, { «redact»: 'token' }] })",
  ],
}

const pathOf = (code) => join(ROOT, 'tests', `${encodeURIComponent(code).replace(/\W/g, '_')}.ts`)
const programs = Object.values(MISTAKES).flatMap(([, ...programs]) => programs)
const program = compile(
  Object.fromEntries(programs.map((code) => [pathOf(code), PRELUDE + code.replace(/[«»]/g, '')])),
)

describe.each(Object.entries(MISTAKES))('%s', (_, [wording, ...programs]) => {
  it.each(programs)('is one short error at its place: %s', (code) => {
    const errors = program.getSemanticDiagnostics(program.getSourceFile(pathOf(code)))
    expect(errors.map(({ start, length }) => [start - PRELUDE.length, length])).toEqual([
      [code.indexOf('«'), code.indexOf('»') - code.indexOf('«') - 1],
    ])
    const message = ts.flattenDiagnosticMessageText(errors[0].messageText, '\n')
    expect(message).toMatch(wording)
    expect(message.split('\n').length).toBeLessThanOrEqual(4)
    expect(message.length).toBeLessThan(500)
  })
})
