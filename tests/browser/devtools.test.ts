import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createServer } from 'vite'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { buildWithVite } from '../devtools/vite-build.js'
import { chromiumPath } from '../support/chromium.mjs'
import { serve, serveApp } from '../support/serve.js'
import { launchWithExtension } from './extension/launch.js'

const APP = `
  import { createStore } from 'stapel/vanilla'
  import { collection } from 'stapel/collection'
  import { devtools } from 'stapel/middleware'

  // What the page hands to the extension.
  window.posted = []
  addEventListener('message', ({ data }) => data.source === '@devtools-page' && posted.push(data))

  class Money { #cents = 5; cents() { return this.#cents } }
  const counter = (set) => ({
    n: 0,
    add: (by) => set((state) => ({ n: state.n + by })),
    double: () => set((state) => ({ n: state.n * 2 })),
    noise: () => set({}),
    load: async () => { await null; set({ n: 9 }) },
    // Functions are not sent, so these states all look the same in the monitor.
    mark: (tag) => set({ tag: () => tag }),
  })
  const rich = (set) => {
    const owner = { name: 'Ann' }
    return {
      ...counter(set), owner, users: new Map([['ann', owner]]), tags: new Set(['new']),
      due: new Date(5), big: 7n, price: new Money(), secret: 'hunter2', cart: { clear() {} },
      rows: collection([['a', { due: new Date(5) }]]),
    }
  }
  window.make = (options, isRich) => {
    window.store = createStore(devtools(isRich ? rich : counter, options))
    window.get = store.getState
    window.states = [get()]
    store.subscribe((state) => states.push(state))
    return store
  }`

const HIDE_SECRET = `stateSanitizer: (state) => ({ ...state, secret: '***' })`

describe.skipIf(!chromiumPath)('in the Redux DevTools extension', () => {
  let browser, panel, server, app

  beforeAll(async () => {
    server = await serveApp(APP)
    browser = await launchWithExtension()
    panel = browser.panel
    panel.setDefaultTimeout(30_000)
  })
  afterAll(async () => {
    await browser?.close()
    server?.close()
  })

  const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 25 })
  const inApp = (code) => eventually(() => app.evaluate(code))
  const run = (code) => app.evaluate(`{ ${code}; undefined }`)
  const rows = () => panel.locator('[data-testid=actionListRows] [data-id]')
  const row = (id) => panel.locator(`[data-testid=actionListRows] [data-id="${id}"]`)
  const listed = () => eventually(() => rows().locator('> :first-child').allTextContents())
  const press = (label) => panel.getByLabel(label).click()
  async function onRow(id, button) {
    await row(id).hover()
    await row(id).getByText(button, { exact: true }).click()
  }

  // The row of `@@INIT` has no buttons.
  const jump = (id) =>
    id ? onRow(id, 'Jump') : panel.locator('input[type=range]').click({ position: { x: 2, y: 5 } })

  async function visit(url) {
    app = await browser.context.newPage()
    const problems = []
    app.on('pageerror', (error) => problems.push(error.message))
    app.on('console', (line) => line.text().includes('[stapel') && problems.push(line.text()))
    onTestFinished(async () => {
      await app.close()
      await listed().toEqual([])
      expect(problems).toEqual([])
    })
    await app.goto(url)
    await panel.bringToFront()
  }

  async function start(code, names) {
    await visit(server.url)
    await run(code)
    await listed().toEqual(['@@INIT', ...names])
  }
  const startCounter = (options = '{}') =>
    start(`make(${options}); get().add(1); get().double(); get().add(10)`, ['add', 'double', 'add'])

  it.each(['', 'serialize: true', HIDE_SECRET])(
    'Jump restores the very state, given { %s }',
    async (options) => {
      await start(
        `make({ ${options} }, true); get().add(1); store.setState({ later: 1 }, false, 'later')`,
        ['add', 'later'],
      )
      for (const id of [1, 0, 2]) {
        await jump(id)
        await inApp(`get() === states[${id}]`).toBe(true)
      }
    },
  )

  it('Jump restores a state with a cycle', async () => {
    await start(
      `make({}, true); const ring = { due: get().due }; ring.self = ring; store.setState({ ring }, false, 'link'); get().add(1)`,
      ['link', 'add'],
    )
    await jump(1)
    await inApp('get() === states[1]').toBe(true)
  })

  it('the slider and its buttons move through the history', async () => {
    await startCounter()
    await press('Go back')
    await inApp('get().n').toBe(2)
    await jump(0)
    await inApp('get().n').toBe(0)
    await press('Go forward')
    await inApp('get().n').toBe(1)
    await press('Play')
    await inApp('get().n').toBe(12)
  })

  it('Commit, Revert and Reset restore real states', async () => {
    await start('make({}, true); get().add(1)', ['add'])
    await press('make the current state your initial state')
    await listed().toEqual(['@@INIT'])
    await run(`store.setState({ later: 1 }, false, 'later')`)
    await listed().toEqual(['@@INIT', 'later'])
    await press('Roll back')
    await inApp('get() === states[1]').toBe(true)
    await listed().toEqual(['@@INIT'])
    await press('Reset to the state')
    await inApp('get() === states[0]').toBe(true)
  })

  it.each(['', 'serialize: true', `actionsDenylist: 'noise', ${HIDE_SECRET}`])(
    'Skip and Sweep replay the history, given { %s }',
    async (options) => {
      await startCounter(`{ ${options} }, true`)
      await onRow(2, 'Skip')
      await inApp('get().n').toBe(11)
      await press('Remove all currently disabled actions')
      await listed().toEqual(['@@INIT', 'add', 'add'])
      await run('get().double()')
      await jump(4)
      await jump(3)
      await inApp('[get().n, get().price.cents(), get().secret]').toEqual([11, 5, 'hunter2'])
    },
  )

  it('dragging an entry reorders the history', async () => {
    await startCounter()
    const [from, to] = [await row(3).boundingBox(), await row(2).boundingBox()]
    await panel.mouse.move(from.x + 100, from.y + 15)
    await panel.mouse.down()
    await panel.mouse.move(to.x + 100, to.y + 10, { steps: 10 })
    await eventually(() => panel.getByRole('status').allTextContents()).toContainEqual(
      expect.stringContaining('over droppable area 2'),
    )
    await panel.mouse.up()
    await inApp('get().n').toBe(22)
    await listed().toEqual(['@@INIT', 'add', 'add', 'double'])
  })

  it('Pause stops recording until it is pressed again, even across a Reset', async () => {
    await startCounter()
    await press('Pause recording')
    await panel.getByLabel('Start recording').waitFor()
    await press('Reset to the state')
    await inApp('get().n').toBe(0)
    await run('get().add(5)')
    await press('Start recording')
    await panel.getByLabel('Pause recording').waitFor()
    await run('get().double()')
    await listed().toEqual(['@@INIT', 'double'])
  })

  it.each([
    [`actionsDenylist: ['noise']`, [1, 2, 3]],
    [`predicate: (state, action) => action.type === 'mark'`, [1, 2, 3]],
    [`actionsAllowlist: 'mark', maxAge: 3`, [2, 3]],
    [`actionsAllowlist: 'mark', latency: 50`, [1, 2, 3]],
  ])('Jump tells apart states that look alike, given { %s }', async (options, ids) => {
    await start(
      `make({ ${options} }); for (const tag of [1, 2, 3]) { get().noise(); get().mark(tag) }`,
      ids.map(() => 'mark'),
    )
    for (const id of ids) {
      await jump(id)
      await inApp('get().tag()').toBe(id)
    }
  })

  const SUMMARY = `[get().n, get().users.get('ann').name, get().big === 7n, +get().due, get().secret, get().price.cents(), typeof get().cart.clear]`
  const ROWS = `[...get().rows.without('none')].map(([key, { due }]) => [key, +due])`

  it.each([HIDE_SECRET, 'serialize: true'])(
    'Export and Import carry a history over a reload, given { %s }',
    async (options) => {
      await startCounter(`{ ${options} }, true`)
      await run(
        `store.setState({ users: new Map([['ann', { name: 'Anna' }]]), due: new Date(6), rows: get().rows.with('b', { due: new Date(6) }) }, false, 'edit')`,
      )
      await row(4).waitFor()
      const [download] = await Promise.all([
        panel.waitForEvent('download'),
        press('Export to a file'),
      ])
      await app.reload()
      await run(`make({ ${options} }, true)`)
      await listed().toEqual(['@@INIT'])

      const [chooser] = await Promise.all([
        panel.waitForEvent('filechooser'),
        press('Import from a file'),
      ])
      await chooser.setFiles(await download.path())
      await inApp(SUMMARY).toEqual([12, 'Anna', true, 6, 'hunter2', 5, 'function'])
      await inApp(ROWS).toEqual([
        ['a', 5],
        ['b', 6],
      ])
      await jump(2)
      await inApp(SUMMARY).toEqual([2, 'Ann', true, 5, 'hunter2', 5, 'function'])
      await inApp(ROWS).toEqual([['a', 5]])
    },
  )

  it('Persist keeps the history across a reload', async () => {
    await startCounter('{}, true')
    await press('Persist state history')
    await panel.getByLabel('Disable state persisting').waitFor()
    await app.reload()
    await run('make({}, true)')
    await inApp(SUMMARY).toEqual([12, 'Ann', true, 5, 'hunter2', 5, 'function'])
    await run('get().double()')
    await listed().toEqual(['@@INIT', 'add', 'double', 'add', 'double'])
    await press('Disable state persisting')
  })

  it('the dispatcher runs what is typed or chosen', async () => {
    await start(`make({ actionCreators: { '*': true } })`, [])
    await press('Show dispatcher')
    const dispatch = () => panel.getByRole('button', { name: 'Dispatch', exact: true }).click()
    for (const [text, n] of [
      ['this.add(2)', 2],
      [`{ type: 'add', args: [3] }`, 5],
      [`{ type: '__setState', state: { n: 7 } }`, 7],
    ]) {
      await panel.locator('.CodeMirror').click()
      await panel.keyboard.press('ControlOrMeta+A')
      await panel.keyboard.insertText(text)
      await panel.locator('.CodeMirror').getByText(text).waitFor()
      await dispatch()
      await inApp('get().n').toBe(n)
    }
    await panel.getByText('Custom action').click({ force: true })
    await panel.getByText('double()', { exact: true }).click()
    await dispatch()
    await inApp('get().n').toBe(14)
    await press('Hide dispatcher')
  })

  it('shows what is in a Map, Set, BigInt and collection, and names an action after an await', async () => {
    await start('make({}, true); get().load()', ['load'])
    await panel.getByText('State', { exact: true }).click()
    await panel.getByText('Raw', { exact: true }).click()
    const shown = async () =>
      (await panel.locator('.CodeMirror-code').innerText()).replace(/\n\d+\n|\s/g, '')
    await eventually(shown).toMatch(/'\[Map\]':\[\['ann',.*'\[Set\]':\['new'\].*'\[BigInt\]':'7'/)
    expect(await shown()).toMatch(/'\[Collection\]':\[\['a',/)
    await panel.getByText('Tree', { exact: true }).click()
  })

  it('lists an action that has a key named action under its own type', async () => {
    await start(`make({}); store.setState({}, false, { type: 'audit', action: 'delete' })`, [
      'audit',
    ])
  })

  it.each(['', 'latency: 20', 'serialize: true'])(
    'gets nothing that a sanitizer hides, and a trace that the action leads, given { %s }',
    async (options) => {
      const hideAction = `actionSanitizer: (action) => ({ ...action, secret: '***' })`
      await start(
        `make({ trace: true, ${HIDE_SECRET}, ${hideAction}, ${options} }, true); get().add(1)
        store.setState({ n: 5 }, false, { type: 'audit', action: 'delete', secret: 'hunter2' })`,
        ['add', 'audit'],
      )
      await onRow(2, 'Skip')
      await inApp('posted.some(({ liftedState }) => liftedState?.skippedActionIds?.length)').toBe(
        true,
      )
      const posted = await app.evaluate('posted')
      expect(JSON.stringify(posted)).toContain('delete')
      expect(JSON.stringify(posted)).not.toContain('hunter2')
      const [{ stack }] = [JSON.parse(posted.find(({ type }) => type === 'ACTION').action)].flat()
      expect(stack).toMatch(/^Error\n +at Object\.add /)
    },
  )

  it('a production build with enabled lists what happened before its chunk loaded, and travels', async () => {
    const built = await serve(
      await buildWithVite(`${APP}; make({ enabled: true }); get().add(1); get().double()`),
    )
    onTestFinished(built.close)
    await visit(built.url)
    await listed().toEqual(['@@INIT', 'add', 'double'])
    await run('get().add(10)')
    await onRow(2, 'Skip')
    await inApp('get().n').toBe(11)
    await jump(0)
    await inApp('get() === states[0]').toBe(true)
  })

  it('a group jumps to before one of its stores existed', async () => {
    await start(
      `window.a = make({ name: 'app', store: 'a' }); get().add(1); make({ name: 'app', store: 'b' }); get().add(2)`,
      ['a/add', 'b/@@INIT', 'b/add'],
    )
    await jump(0)
    await inApp('[a.getState().n, get().n]').toEqual([0, 2])
    await jump(2)
    await inApp('[a.getState().n, get().n]').toEqual([1, 0])
  })

  it('cleanup before a hot update leaves one live connection under Vite', async () => {
    const repository = resolve(import.meta.dirname, '../..')
    const recipe = `
      import { createStore } from 'stapel/vanilla'
      import { devtools } from 'stapel/middleware'
      import.meta.hot.data.cleanup?.()
      export const counter = createStore(devtools((set) => ({
        count: 0,
        increment: () => set((state) => ({ count: state.count + 1 })),
      }), { name: 'counter' }))
      import.meta.hot.data.cleanup = counter.devtools.cleanup`
    const root = realpathSync(mkdtempSync(join(tmpdir(), 'stapel-hot-')))
    const write = (name, text) => writeFileSync(join(root, name), text)
    write('index.html', '<script type="module" src="/main.js"></script>')
    write('store.ts', recipe)
    // As with React Fast Refresh, it is the importer that accepts the update.
    write(
      'main.js',
      `import { counter } from './store.ts'; (window.stores ??= []).push(counter); import.meta.hot.accept()`,
    )
    const vite = await createServer({
      root,
      configFile: false,
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0, watch: null, fs: { allow: [root, repository] } },
      resolve: {
        alias: {
          'stapel/vanilla': join(repository, 'dist/esm/core/index.js'),
          'stapel/middleware': join(repository, 'dist/esm/stapel/middleware.js'),
        },
      },
    })
    onTestFinished(async () => {
      await vite.close()
      rmSync(root, { recursive: true, force: true })
    })
    await vite.listen()
    await visit(vite.resolvedUrls.local[0])
    await run('stores[0].getState().increment()')
    await listed().toEqual(['@@INIT', 'increment'])

    await eventually(() => vite.ws.clients.size).toBe(1)
    await vite.reloadModule(vite.moduleGraph.getModuleById(join(root, 'store.ts')))
    await inApp('stores.length').toBe(2)
    await listed().toEqual(['@@INIT'])
    await run('stores.forEach((store) => store.getState().increment())')
    await listed().toEqual(['@@INIT', 'increment'])
    await jump(0)
    await inApp('stores.map((store) => store.getState().count)').toEqual([2, 0])
    await panel.getByRole('combobox').first().press('ArrowDown')
    await eventually(() => panel.getByRole('option').allTextContents()).toEqual([
      'Autoselect instances',
      'counter',
    ])
    await panel.keyboard.press('Escape')
  })
})
