// The place and wording of the errors are in tests/packaging/type-errors.test.ts. This file is also
// compiled by the oldest and the newest TypeScript.
import { createStore, type StateCreator } from 'stapel'
import { defineMiddleware, devtools, logger, persist, stack, undoable } from 'stapel/middleware'
import type { PersistOptions } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { syncTabs } from 'stapel/storage'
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

it('asks for no name where a program may have one, or need none', () => {
  const maybe: { name?: string } = { name: 'auth' }
  const passOn = (options?: { name?: string }) => app(auth, options)
  const generic = <O extends { name?: string }>(options: O) => app(auth, options)
  const ofAnyState = <S>(config: StateCreator<S>, storage: PersistOptions<S>['storage']) => [
    app(config, { name: 'a' }),
    stack({ persist: [persist, { storage }] })(config, { name: 'a' }),
  ]
  const fixed = <S>(config: StateCreator<S, [['zustand/persist', unknown]]>) =>
    persist(config, { name: 'a' })
  void [passOn, generic, ofAnyState]
  app<Auth>(auth, { name: 'auth' })
  app(auth, maybe)
  app(auth, { ...maybe, undoable: false })
  app(auth, JSON.parse('{}'))
  app(auth, { persist: false })
  app(auth, { persist: flag })
  app(auth, { persist: { name: 'auth', partialize: ({ user }) => ({ user }) } })
  stack({ persist: [persist, { name: 'auth' }] })(auth, {})
  stack({ persist: [persist, () => ({ name: 'auth' })] })(auth, {})
  stack({ persist: [persist, false] })(auth, {})
  stack({ persist: flag && persist })(auth, {})
  stack({ app })(auth, { name: 'auth' })
  stack({ fixed })(auth)
  // @ts-expect-error there is no name
  app(auth, { persist: { partialize: ({ user }) => ({ user }) } })
})

it('refuses options only for a middleware that has no place for them', () => {
  const overloaded = immer as unknown as {
    <S>(config: StateCreator<S>, options: { level: number }): StateCreator<S>
    <S>(config: StateCreator<S>): StateCreator<S>
  }
  const loose = <S>(config: StateCreator<S>, _options?: unknown) => config
  const all = stack({ immer, overloaded, loose })
  all(auth, { immer: {}, overloaded: { level: 1 }, loose: { level: 1 } })
  all(auth, { immer: flag })
  // @ts-expect-error immer has no options
  all(auth, { immer: { level: 1 } })
})

it('takes for sync what syncTabs returns, and a wrapper of that', () => {
  persist(auth, { name: 'auth', sync: flag ? syncTabs() : undefined })
  persist(auth, { name: 'auth', sync: (first, second) => syncTabs()(first, second) })
  // @ts-expect-error not called
  persist(auth, { name: 'auth', sync: syncTabs })
})

it('still reads the flags from options that are given by name', () => {
  const options = { name: 'auth', persist: false, undoable: { name: 'a', limit: 1 } } as const
  const store = createStore(app(auth, options))
  expectTypeOf(store).not.toHaveProperty('persist')
  expectTypeOf(store.history.canUndo()).toEqualTypeOf<boolean>()
})
