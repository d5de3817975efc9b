import { chromium } from 'playwright-core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { chromiumPath, launchOptions } from '../../../tests/support/chromium.mjs'
import { serveApp } from '../../../tests/support/serve'
import { dataOf, generate, load, typeErrors } from '../tests/support'
import { MIDDLEWARE, STORAGES } from './choices'

const INITIAL = { count: 0, todos: [{ title: 'a' }] }
const STATE = JSON.stringify(INITIAL)
const ALL = Object.keys(MIDDLEWARE).join()

test('every middleware and storage compiles and runs, alone and together', () => {
  vi.spyOn(console, 'log').mockReturnValue()
  vi.spyOn(console, 'groupCollapsed').mockReturnValue()
  const sources = [
    ...Object.keys(MIDDLEWARE).map((name) => generate(STATE, '-m', name, '-a', 'add')),
    ...Object.keys(STORAGES).map((name) => generate(STATE, '-m', ALL, '--storage', name)),
  ]
  expect(typeErrors(sources)).toEqual([])
  for (const source of sources) {
    const store = load(source)
    store.getState().setCount(5)
    expect(dataOf(store)).toEqual({ ...INITIAL, count: 5 })
    store.getState().reset()
    expect(dataOf(store)).toEqual(INITIAL)
  }
})

describe.skipIf(!chromiumPath)('in Chromium, with every middleware', () => {
  test.each([
    ['local', 'ts', [1, 0, 0]],
    ['session', 'js', [0, 1, 0]],
    ['indexeddb', 'ts', [0, 0, 1]],
  ])('%s storage survives a reload (%s)', async (storage, lang, used) => {
    const code = generate(STATE, '-m', ALL, '--storage', storage, '--lang', lang)
    const app = await serveApp(`${code}\nwindow.store = useDemoStore`)
    onTestFinished(app.close)
    const browser = await chromium.launch(launchOptions())
    onTestFinished(() => browser.close())
    const page = await browser.newPage()

    await page.goto(app.url)
    await page.evaluate(async () => {
      await window.store.persist.ready()
      window.store.getState().setCount(5)
      window.store.getState().setCount(6)
      window.store.history.undo()
      await window.store.persist.flush()
    })
    await page.reload()
    const found = await page.evaluate(async () => {
      await window.store.persist.ready()
      const places = [localStorage, sessionStorage, await indexedDB.databases()]
      return { count: window.store.getState().count, used: places.map(({ length }) => length) }
    })
    expect(found).toEqual({ count: 5, used })
  })
})
