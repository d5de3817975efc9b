import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { chromiumPath } from '../support/chromium.mjs'
import { ROOT, run } from '../support/scratch.mjs'
import { installed } from './support/install'
import { openInChromium, openInJsdom, scriptOf } from './support/pages'
import { typeErrors } from './support/types'

const folder = installed('libraries')
const open = async (file) => openInJsdom(await scriptOf(folder, file))

it('type-checks every library stacked with our middleware', async () => {
  expect(await typeErrors(ROOT, folder)).toBe('')
})

describe('add-ons, stacked with our middleware', () => {
  it.each([
    // Outside persist, zundo counts the hydration as a step.
    ['outermost', '2 after 1'],
    ['innermost', '2 after 2'],
  ])('zundo, %s, undoes and redoes', async (place, afterReload) => {
    const page = await open('zundo')
    const store = page.app.start(place)
    store.temporal.getState().clear()
    store.getState().inc()
    store.setState((draft) => void draft.count++)
    await page.shows('count', '2 after 2')
    store.temporal.getState().undo(2)
    await page.shows('count', '0 after 0')
    store.temporal.getState().redo(2)
    await page.shows('count', '2 after 2')
    expect(page.actions).toContain('inc')
    expect(page.app.logged).toEqual(['count', 'count', 'count', 'count'])

    const next = page.reload()
    next.app.start(place)
    await next.shows('count', afterReload)
  })

  it('zustand-slices runs plain, immer and combined actions', async () => {
    const page = await open('zustand-slices')
    const { useApp, logged } = page.app
    useApp.getState().addAndNote(2)
    useApp.getState().add(3)
    await page.shows('app', '5: added 2')
    useApp.history.undo()
    await page.shows('app', '2: added 2')
    expect(logged).toEqual(['count', expect.stringMatching(/^notes\.list/), 'count', 'count'])
    expect(page.actions).toContain('history/undo')
    await page.reload().shows('app', '2: added 2')
  })

  it('zustand-x reads, writes, derives and subscribes by key', async () => {
    const page = await open('zustand-x')
    const { repo, undo, logged } = page.app
    const heard = []
    repo.subscribe('stars', (stars) => heard.push(stars))
    await page.shows('stars', '0')
    page.click('stars')
    await page.shows('score', '10')
    repo.set('tag', 'a')
    repo.set('tag', 'b')
    await page.shows('tags', 'a,b')
    undo()
    await page.shows('tags', 'a')
    expect(heard).toEqual([1])
    expect(logged).toContain('stars')
    expect(page.actions).toContain('@@repo/setStars')

    const next = page.reload()
    await next.shows('score', '10')
    await next.shows('tags', 'a')
  })

  it('zustand-utils gives each provider a store and keeps a prop in step', async () => {
    const page = await open('zustand-utils')
    await page.shows('left', '0 +1')
    page.click('right')
    page.click('faster')
    await page.shows('left', '0 +5')
    page.click('left')
    await page.shows('left', '5 +5')
    await page.shows('right', '1 +5')
    expect(page.app.logged).toEqual(['count', 'step', 'step', 'count'])
    // Only the left store has DevTools on.
    expect(page.actions.filter((name) => /useStoreUpdater \/ step/.test(name))).toHaveLength(1)
    await page.reload().shows('left', '5 +1')
  })
})

describe('state beyond one machine', () => {
  it('two stores converge through Yjs after edits made apart', async () => {
    const page = await open('yjs')
    const { useA, useB, sync, logged } = page.app
    useA.getState().add('tea')
    sync()
    await page.shows('b', ': tea')
    useA.getState().add('jam')
    useA.getState().rename('Shopping')
    useB.getState().add('rye')
    await page.shows('b', ': rye,tea')
    sync()
    for (const view of [page, page.reload()]) {
      await view.shows('a', 'Shopping: jam,rye,tea')
      await view.shows('b', 'Shopping: jam,rye,tea')
    }
    expect(useA.getState().items).toEqual(useB.getState().items)
    expect(logged).toContain('title')
  })

  it('persist keeps data in files through unstorage, from one process to the next', async () => {
    const options = { platform: 'node', format: 'esm', packages: 'external', footer: {} }
    writeFileSync(join(folder, 'unstorage.js'), await scriptOf(folder, 'unstorage.ts', options))
    const visit = (who) => {
      const code = `import('./unstorage.js').then(async (app) => console.log(String(await app.visitAs('${who}', 'data'))))`
      return run(folder, process.execPath, '-e', code)
    }
    expect(await visit('first')).toBe('first')
    expect(await visit('second')).toBe('first,second')
  })

  it.skipIf(!chromiumPath)('persist keeps data through idb-keyval across a reload', async () => {
    const page = await openInChromium(await scriptOf(folder, 'idb-keyval'))
    expect(await page.evaluate(() => window.app.visitAs('first'))).toEqual(['first'])
    await page.reload()
    expect(await page.evaluate(() => window.app.visitAs('second'))).toEqual(['first', 'second'])
  })
})

it.skipIf(!chromiumPath)('React Flow drags a node and connects an edge', async () => {
  const page = await openInChromium(await scriptOf(folder, 'react-flow'))
  const node = page.locator('.react-flow__node[data-id=a]')
  const handle = (id, type) => page.locator(`.react-flow__handle.${type}[data-nodeid=${id}]`)

  await node.hover()
  const { x, y, width, height } = await node.boundingBox()
  await page.mouse.down()
  await page.mouse.move(x + width / 2 + 200, y + height / 2 + 50, { steps: 5 })
  await page.mouse.up()

  await handle('a', 'source').hover()
  await page.mouse.down()
  await handle('b', 'target').hover()
  await page.mouse.up()

  const expectMovedAndConnected = async () => {
    await page.locator('.react-flow__edge').waitFor({ state: 'attached' })
    const box = await node.boundingBox()
    expect(box.x - x).toBeCloseTo(200, -1)
    expect(box.y - y).toBeCloseTo(50, -1)
    const edges = await page.evaluate(() => window.app.useFlow.getState().edges)
    expect(edges).toMatchObject([{ source: 'a', target: 'b' }])
  }
  await expectMovedAndConnected()
  await page.reload()
  await expectMovedAndConnected()
})
