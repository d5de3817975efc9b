// @vitest-environment jsdom
// Runs the code of the guides, as it stands on their pages.
import { createRequire } from 'node:module'
import { posix } from 'node:path'
import { act, fireEvent, render, renderHook } from '@testing-library/react'
import { createElement } from 'react'
import { renderToString } from 'react-dom/server'
import { createMemoryStorage } from 'stapel/testing'
import ts from 'typescript'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { filesOf, pageAt } from './pages.mjs'

const installed = createRequire(import.meta.url)
const { disposeStore, useHydration } = installed('stapel')
const compilerOptions = { module: 'commonjs', target: 'es2022', jsx: 'react-jsx' }
const open = new Set()

/** Ends the stores of every app, as closing the page would. */
async function closeAll() {
  for (const store of open) await disposeStore(store)
  open.clear()
}

/** Starts the app of a guide, and returns what its files export. `edit` makes another release of it. */
function start(guide, { edit = (code) => code, modules = {} } = {}) {
  const app = {}
  for (const [file, code] of Object.entries(filesOf(pageAt(`docs/${guide}.md`)))) {
    const { outputText } = ts.transpileModule(edit(code), { fileName: file, compilerOptions })
    const exports = (modules[`./${posix.parse(file).name}`] = {})
    new Function('require', 'exports', outputText)((id) => modules[id] ?? installed(id), exports)
    Object.assign(app, exports)
  }
  for (const value of Object.values(app)) if (value.persist) open.add(value)
  return app
}

const stored = (name) => JSON.parse(localStorage.getItem(name))
const reported = () => {
  const { mock } = vi.spyOn(console, 'error').mockImplementation(() => {})
  return () => mock.calls.map(([error]) => error.code)
}

afterEach(async () => {
  await closeAll()
  localStorage.clear()
})

describe('signing in and out', () => {
  const notesOf = (app) => app.useNotes.getState().notes

  it("keeps each user's notes apart, over sign-outs and reloads, and saves no guest's", async () => {
    const warn = vi.spyOn(console, 'warn')
    let app = start('accounts')
    expect(renderHook(() => useHydration(app.useNotes)).result.current).toBe(true)
    app.useNotes.setState({ notes: ['guest'] })
    act(() => void app.signIn('a'))
    expect(notesOf(app)).toEqual([])
    app.useNotes.setState({ notes: ['of a'] })
    act(() => void app.signOut())
    expect(notesOf(app)).toEqual([])
    act(() => void app.signIn('b'))
    app.useNotes.setState({ notes: ['of b'] })

    await closeAll()
    app = start('accounts')
    expect(notesOf(app)).toEqual(['of b'])
    app.signIn('a')
    expect(notesOf(app)).toEqual(['of a'])
    expect(Object.keys(localStorage).sort()).toEqual(['notes-a', 'notes-b', 'session'])
    expect(warn.mock.calls).toEqual([])
  })

  it('erases the record after clearStorage()', async () => {
    const app = start('accounts')
    app.signIn('a')
    app.useNotes.setState({ notes: ['of a'] })
    app.useNotes.persist.clearStorage()
    app.signOut()
    await closeAll()
    expect(Object.keys(localStorage)).toEqual(['session'])
  })

  it('signs out the other tab', async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const tab = start('accounts')
    tab.signIn('a')
    tab.useNotes.setState({ notes: ['of a'] })
    const other = start('accounts')
    expect(notesOf(other)).toEqual(['of a'])
    tab.signOut()
    await expect.poll(() => notesOf(other), { timeout: 20_000 }).toEqual([])
    expect(stored('notes-a').state.notes).toEqual(['of a'])
  })
})

describe('changing the saved shape', () => {
  const USER = { name: 'a', tags: ['x', 'y'] }
  const saveFirstVersion = () =>
    localStorage.setItem('user', '{"state":{"username":"a","tags":"x,y"},"version":0}')

  it('migrates through every step', () => {
    saveFirstVersion()
    expect(start('versions').useUser.getState()).toEqual(USER)
    expect(stored('user')).toEqual({ state: USER, version: 2 })
  })

  it.each([
    ['migrate', 'v1.labels.split'],
    ['schema', 'v1.tags.concat'],
  ])('recovers from a release that failed with %s', async (code, mistake) => {
    const codes = reported()
    saveFirstVersion()
    const broken = start('versions', { edit: (text) => text.replace('v1.tags.split', mistake) })
    expect([broken.useUser.getState(), codes()]).toEqual([{ name: '', tags: [] }, [code]])
    broken.useUser.setState({ name: 'since' })

    await closeAll()
    await start('versions').recover()
    expect(stored('user').state).toEqual(USER)
  })

  it('leaves the newer record alone through a rollback', async () => {
    const codes = reported()
    const edit = (text) => text.replace('version: 2', 'version: 1').replace(/^ +2: .*$/m, '')
    start('versions').useUser.setState(USER)
    await closeAll()
    const { useUser } = start('versions', { edit })
    expect([useUser.getState().name, codes()]).toEqual(['', ['newer']])
    useUser.setState({ name: 'meanwhile' })
    await closeAll()
    expect(start('versions', { edit }).useUser.getState().name).toBe('meanwhile')
    await closeAll()
    expect(start('versions').useUser.getState()).toEqual(USER)
  })
})

describe('an encrypting storage', () => {
  const SECRET = 'attack at dawn ☕'.repeat(20_000)
  const makeKey = () =>
    crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt'])

  /** Opens the vault, sets `secret` if there is one, and returns the secret that it held. */
  async function visit(key, secret?) {
    const vault = start('encryption').openVault(key)
    await vault.persist.ready()
    const found = vault.getState().secret
    if (secret) vault.setState({ secret })
    await disposeStore(vault)
    return found
  }

  it('stores no plain text, and reads it back', async () => {
    const key = await makeKey()
    await visit(key, SECRET)
    expect(atob(localStorage.getItem('vault').split('.')[1])).not.toContain('attack')
    expect(await visit(key)).toBe(SECRET)
  })

  it('keeps the record from a wrong key', async () => {
    const codes = reported()
    const [right, wrong] = [await makeKey(), await makeKey()]
    await visit(right, 'kept')
    expect(await visit(wrong, 'other')).toBe('')
    expect(codes()).toEqual(['read'])
    expect(await visit(right)).toBe('kept')
  })
})

it('saves in React Native when the app leaves the foreground', async () => {
  const memory = createMemoryStorage({ delay: 0 })
  const AppState = { addEventListener: vi.fn() }
  const { useNotes } = start('react-native', {
    edit: (text) => text.replace('500', '60_000'),
    modules: { 'react-native': { AppState }, '@react-native-async-storage/async-storage': memory },
  })
  await useNotes.persist.ready()
  useNotes.setState({ notes: ['a'] })
  expect(memory.items.size).toBe(0)
  AppState.addEventListener.mock.calls[0][1]('background')
  await expect.poll(() => memory.items.get('notes')).toContain('["a"]')
})

it('ticks one row of large data', () => {
  // jsdom has no IndexedDB, so the store works in memory.
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { Todo, useTodos } = start('large-data')
  const box = render(createElement(Todo, { id: 'a' })).getByRole('checkbox')
  fireEvent.click(box)
  expect([box.checked, [...useTodos.getState().rows]]).toEqual([true, [['a', { done: true }]]])
})

it('gives each server render a store of its own', () => {
  const { CartProvider, useCart, default: Layout } = start('nextjs')
  const Cart = () => useCart((state) => state.items.join())
  const page = (items) =>
    renderToString(
      createElement(Layout, null, createElement(CartProvider, { items }, createElement(Cart))),
    )
  expect(page(['tea'])).toMatch(/<script>.*settings.*<body>tea</s)
  expect(page(['milk'])).toContain('<body>milk<')
})
