// An app whose store file is edited while it runs, for the real hot updates of Vite and of webpack.
import { writeFileSync } from 'node:fs'
import { expect } from 'vitest'

/**
 * The store file, with a store for each way of saving. `add` appends `step` to a list that is saved
 * only after a minute, and sets a draft that is never saved.
 */
export const storeFile = ({ from, hot }, step) => `
import { create, hotReload } from '${from}'
import { devtools, logger, persist, undoable } from '${from}/middleware'
import { indexedDBStorage, syncTabs } from '${from}/storage'

const define = (name, options) => create(devtools(logger(persist(undoable((set) => ({
  list: [],
  draft: '',
  add: () => set(({ list }) => ({ list: [...list, ${step}], draft: 'typed ${step}' })),
})), { name, partialize: ({ list }) => ({ list }), debounce: 60_000, sync: syncTabs(), ...options })), { name }))

export const step = ${step}
export const stores = {
  local: define('local'),
  indexed: define('indexed', { storage: indexedDBStorage() }),
  account: define('account'),
  indexedAccount: define('indexedAccount', { storage: indexedDBStorage() }),
}
for (const store of Object.values(stores)) hotReload(store, ${hot})
`

const NAMES = ['local', 'indexed', 'account', 'indexedAccount']
const inEach = (value) => Object.fromEntries(NAMES.map((name) => [name, value]))
export const PATIENT = { timeout: 30_000 }

/** Runs in the page before the app, and keeps count of what is open. */
export function countConnections() {
  const [channels, monitors] = [new Set(), new Set()]
  let instances = 0
  window.sent = []
  window.BroadcastChannel = class extends BroadcastChannel {
    constructor(name) {
      super(name)
      channels.add(this)
    }
    close() {
      channels.delete(this)
      super.close()
    }
  }
  window.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect(options) {
      // As the extension does.
      options.instanceId ??= ++instances
      const close = () => void monitors.delete(options)
      monitors.add(options)
      const send = (action) => window.sent.push(action.type)
      return { init() {}, send, subscribe: () => close, unsubscribe: close }
    },
  }
  window.counts = () => ({ channels: channels.size, monitors: monitors.size, instances })
}

/** Opens the app, which keeps the store file's exports in `window.app`, and signs in. */
export async function openHotApp(context, url) {
  const page = await context.newPage()
  const logged = []
  page.on('console', (line) => line.type() === 'startGroupCollapsed' && logged.push(line.text()))
  await page.addInitScript(countConnections)

  /** Evaluates `code` for each `store`. */
  const each = (code) =>
    page.evaluate(`Promise.all(Object.entries(app.stores).map(
      async ([name, store]) => [name, await (${code})])).then(Object.fromEntries)`)
  async function runs(step) {
    await page.waitForFunction(`window.app?.step === ${step}`, null, { ...PATIENT, polling: 20 })
    await each('store.persist.ready()')
  }
  async function load(step) {
    await page.goto(url)
    await runs(step)
    await each(`/account/i.test(name) && store.persist.switchTo(name + '-42')`)
  }
  const has = (key, value) =>
    expect.poll(() => each(`store.getState().${key}`), PATIENT).toEqual(inEach(value))
  await load(1)
  return { page, logged, each, runs, load, has }
}

/** Edits the file at `path` three times, with an unsaved change in each store each time. */
export async function checkThreeEdits(tab, path, tool) {
  const counts = await tab.page.evaluate('counts()')
  expect(counts).toEqual({ channels: 4, monitors: 4, instances: 4 })
  for (const step of [2, 3, 4]) {
    await tab.each('void store.getState().add()')
    writeFileSync(path, storeFile(tool, step))
    await tab.runs(step)
  }
  await tab.has('draft', 'typed 3')
  await tab.has('list', [1, 2, 3])
  await expect.poll(() => tab.page.evaluate('counts()'), PATIENT).toEqual(counts)

  tab.logged.length = 0
  await tab.page.evaluate('sent.length = 0')
  await tab.each('void store.getState().add()')
  await tab.has('list', [1, 2, 3, 4])
  expect(await tab.page.evaluate('sent')).toEqual(NAMES.map(() => 'add'))
  expect(tab.logged.map((line) => /(\w+) · add/.exec(line)?.[1])).toEqual(NAMES)

  await tab.each('[1, 2, 3].forEach(() => store.history.undo())')
  await tab.has('list', [1])
  await tab.each('store.history.redo()')
  await tab.each('store.persist.flush()')
  await tab.load(4)
  await tab.has('list', [1, 2])
  // Nothing of the user's has reached the record that the store starts on.
  await tab.each(`/account/i.test(name) && store.persist.switchTo(name)`)
  expect(await tab.each('store.getState().list')).toMatchObject({ account: [], indexedAccount: [] })
}

/** Edits the file while two tabs each have an unsaved change. */
export async function checkTwoTabs(tabs, path, tool) {
  for (const step of [2, 3]) {
    for (const tab of tabs) await tab.each('void store.getState().add()')
    writeFileSync(path, storeFile(tool, step))
    for (const tab of tabs) await tab.runs(step)
  }
  for (const tab of tabs) await tab.has('list.toSorted()', [1, 1, 2, 2])
  await tabs[0].each('(store.getState().add(), store.persist.flush())')
  await tabs[1].has('list.toSorted()', [1, 1, 2, 2, 3])
  await expect.poll(() => tabs[0].page.evaluate('counts().channels'), PATIENT).toBe(NAMES.length)
  await tabs[1].load(3)
  await tabs[1].has('list.toSorted()', [1, 1, 2, 2, 3])
}
