// The place and wording of the errors are in tests/packaging/type-errors.test.ts. This file is also
// compiled by the oldest and the newest TypeScript.
import { createStore, type StateCreator } from 'stapel'
import { defineMiddleware, devtools, logger, persist, stack, undoable } from 'stapel/middleware'
import type { PersistOptions } from 'stapel/middleware'
import { expectTypeOf, it } from 'vitest'

type Auth = { user: string; token: string }

declare const auth: StateCreator<Auth>
declare const flag: boolean
const partialise = ({ user }: Auth) => ({ user })
const app = stack({ devtools, persist, undoable, logger })

it('refuses a misspelt option wherever a stack takes options', () => {
  const own = defineMiddleware((_store, _options?: { level?: number; tag?: string }) => ({}))
  // @ts-expect-error for one store
  app(auth, { name: 'auth', persist: { partialise } })
  // @ts-expect-error beside a right one
  app(auth, { name: 'auth', persist: { version: 1, partialise } })
  // @ts-expect-error behind a flag
  app(auth, { name: 'auth', logger: flag && { enabled: true, redcat: ['token'] } })
  // @ts-expect-error in a nested stack
  stack({ app })(auth, { app: { undoable: { limit: 1, limt: 1 } } })
  // @ts-expect-error of a middleware of one's own
  stack({ own })(auth, { own: { level: 1, tga: 'a' } })
  // @ts-expect-error shared
  stack({ persist: [persist, { version: 1, partialise }] })
  // @ts-expect-error returned
  stack({ persist: [persist, (name) => ({ name, partialise })] })
  // @ts-expect-error returned on one branch
  stack({ persist: [flag && persist, (name) => (flag ? { name } : { name, partialise })] })
})

it('takes shared options in every form', () => {
  const typed: Partial<PersistOptions<Auth>> = {}
  stack({ persist: [persist, typed], again: [persist, () => typed] })
  stack({ persist: [persist, { partialize: (state) => ({ user: state.user }) }] })
  stack({ persist: [persist, (name) => ({ name, onError: (error) => error.code })] })
  stack({ persist: [persist, flag ? { version: 1 } : false], logger: [logger, flag] })
  stack({ persist: [persist, (name) => (flag ? { name } : { version: 2 })] })
  stack({ undoable: [undoable, (name) => ({ name, limit: 1 })] })
  stack({ devtools: [devtools, (name) => ({ name: 'app', store: name, maxAge: 5 })] })

  const generic = <S>(storage: PersistOptions<S>['storage']) =>
    stack({ persist: [persist, { storage }] })
  expectTypeOf(createStore(generic<Auth>(undefined)(auth)).getState()).toEqualTypeOf<Auth>()
})

it('takes options that are no object, or have any keys', () => {
  const text = defineMiddleware((_store, _options: string) => ({}))
  const call = defineMiddleware((_store, _options: (n: number) => void) => ({}))
  const open = defineMiddleware((_store, _options: Record<string, number>) => ({}))
  const all = stack({ text: [text, (name) => name], call, open: [open, () => ({ a: 1 })] })
  all(auth, { text: 'a', call: (n) => n.toFixed(), open: { b: 2 } })
})

it('still reads the flags from options that are given by name', () => {
  const options = { name: 'auth', persist: false, undoable: { name: 'a', limit: 1 } } as const
  const store = createStore(app(auth, options))
  expectTypeOf(store).not.toHaveProperty('persist')
  expectTypeOf(store.history.canUndo()).toEqualTypeOf<boolean>()
})
