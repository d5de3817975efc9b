import { describe, expect, test } from 'vitest'
import { inEachEngine, PATIENT } from '../support/engines/index.mjs'
import { serveTabs } from './tabs-app'
import { testChurn } from './tabs-churn'

const SHARED = ['localStorage', 'IndexedDB']

const range = (length) => Array.from({ length }, (_, index) => index)
const poll = (read) => expect.poll(read, PATIENT)
const stateIn = (tab, name = 'app') => tab.evaluate((name) => stores[name].getState(), name)
const storedIn = (tab, setup) => tab.evaluate((setup) => load(setup), setup)
const start = (tab, setup) => tab.evaluate((setup) => start(setup), setup)
const save = (tab, update) => tab.evaluate((update) => save(update), update)
const errorsIn = async (tabs) =>
  (await Promise.all(tabs.map((tab) => tab.evaluate('errors')))).flat()

/** Adds a card to the list. */
const add = (tab, id) =>
  tab.evaluate((id) => save(({ cards }) => ({ cards: [...cards, { id }] })), id)
const idsOf = ({ cards }) => cards.map(({ id }) => id).sort()

/** Waits until every tab and the storage hold the same, and `summarize` makes `expected` of that. */
async function expectAgreement(tabs, setup, expected, summarize = (state) => state) {
  const read = async () => {
    const states = await Promise.all(tabs.map((tab) => stateIn(tab, setup.name)))
    states.push(await storedIn(tabs[0], setup))
    expect(states).toEqual(states.map(() => states[0]))
    return summarize(states[0])
  }
  await expect.poll(read, { ...PATIENT, message: JSON.stringify(setup) }).toEqual(expected)
}

inEachEngine('several tabs', ({ open, canFreeze }) => {
  /** Opens tabs on one origin, each with a store for each of `setups`. */
  async function openTabs(paths, ...setups) {
    const url = await serveTabs()
    const tabs = []
    for (const path of paths) {
      tabs.push(await open(url + path))
      for (const setup of setups) await start(tabs.at(-1), setup)
    }
    return Object.assign(tabs, { url })
  }

  test('each storage keeps the state across a reload, with and without syncTabs', async () => {
    const setups = [...SHARED, 'sessionStorage'].flatMap((kind) =>
      [false, true].map((sync) => ({ kind, sync, name: `${kind} ${sync}`, initial: { n: 0 } })),
    )
    const [tab] = await openTabs(['/'])
    for (const setup of setups) {
      await start(tab, setup)
      await tab.evaluate(() => save({ n: 1, seen: new Map([['a', new Date(5)]]) }))
    }
    await tab.reload()
    for (const setup of setups) {
      await start(tab, setup)
      const read = () => [store.getState().n, +store.getState().seen.get('a')]
      expect(await tab.evaluate(read), setup.name).toEqual([1, 5])
    }
  })

  describe.each(SHARED)('with no option, on %s', (kind) => {
    test('two tabs that edit in turn lose nothing, and their live state is left alone', async () => {
      const setup = { kind, initial: { a: [], b: [], cards: [] } }
      const tabs = await openTabs(['/', '/'], setup)
      for (const n of range(5)) {
        for (const [index, key] of ['a', 'b'].entries()) {
          await save(tabs[index], { [key]: range(n + 1) })
          await add(tabs[index], key + n)
          // Until a write has reached the other tab's process, the two count as made at once.
          await poll(async () => idsOf(await storedIn(tabs[1 - index], setup))).toContain(key + n)
        }
      }
      const stored = await storedIn(tabs[0], setup)
      expect([stored.a, stored.b, stored.cards.length]).toEqual([range(5), range(5), 10])
      expect((await stateIn(tabs[0])).b).toEqual([])
    })

    test('a page that the user goes back to keeps what the next page saved', async () => {
      const setup = { kind, initial: { cards: [] } }
      const tabs = await openTabs(['/'], setup)
      const [tab] = tabs
      await tab.goto(`${tabs.url}/next`)
      await start(tab, setup)
      for (const id of range(10)) await add(tab, id)
      if (!(await tab.back())) await start(tab, setup)
      await add(tab, 'back')
      expect(idsOf(await storedIn(tab, setup))).toEqual([...range(10), 'back'])
    })

    test('an older version does not overwrite what a newer one has just saved', async () => {
      const older = { kind, initial: { n: 0 } }
      const newer = { ...older, version: 1 }
      const tabs = await openTabs(['/', '/'])
      await start(tabs[0], older)
      await start(tabs[1], newer)
      await save(tabs[1], { n: 'new' })
      await poll(() => storedIn(tabs[0], newer)).toEqual({ n: 'new' })
      await save(tabs[0], { n: 'old' })
      expect(await storedIn(tabs[0], newer)).toEqual({ n: 'new' })
      expect(await errorsIn(tabs)).toEqual(['newer'])
    })
  })

  test('two tabs that keep adding to one array and one record lose nothing', async () => {
    const paces = [
      { every: 30, edits: 100 },
      { every: 30, edits: 100, debounce: 200 },
      { every: 500, edits: 15, debounce: 200 },
    ]
    const runs = SHARED.flatMap((kind) =>
      paces.map(({ debounce, ...pace }, index) => {
        const initial = { cards: [], byId: {} }
        return { ...pace, setup: { kind, debounce, initial, sync: true, name: kind + index } }
      }),
    )
    const tabs = await openTabs(['/', '/'], ...runs.map(({ setup }) => setup))
    const edit = (runs, who) =>
      Promise.all(
        runs.map(async ({ setup, every, edits }) => {
          for (let n = 0; n < edits; n++) {
            const id = who + n
            stores[setup.name].setState(({ cards, byId }) => ({
              cards: [...cards, { id }],
              byId: { ...byId, [id]: n },
            }))
            // By the clock, so that both tabs edit at the same moment.
            await sleep(every - (Date.now() % every))
          }
        }),
      )
    await Promise.all([tabs[0].evaluate(edit, runs, 'a'), tabs[1].evaluate(edit, runs, 'b')])
    for (const { setup, edits } of runs) {
      const ids = range(edits).flatMap((n) => [`a${n}`, `b${n}`])
      const summarize = (state) => [idsOf(state), Object.keys(state.byId).sort()]
      await expectAgreement(tabs, setup, [ids.sort(), ids], summarize)
    }
    expect(await errorsIn(tabs)).toEqual([])
  })

  test.each([...SHARED, 'wrapped'])('three tabs count to 300 on %s', async (kind) => {
    const setups = [{}, { debounce: 50 }, { inSlice: true }].map((options, index) => ({
      ...options,
      kind,
      name: `counter${index}`,
      sync: true,
      initial: { n: 0 },
    }))
    const tabs = await openTabs(['/', '/', '/'], ...setups)
    const count = async () => {
      const { counter0, counter1, counter2 } = stores
      for (let n = 0; n < 100; n++) {
        for (const store of [counter0, counter1]) store.setState((state) => ({ n: state.n + 1 }))
        batch(counter2, () => {
          counter2.slices.part.setState((draft) => void (draft.n += 2))
          counter2.slices.part.setState((draft) => void draft.n--)
        })
        await sleep(n % 10)
      }
    }
    await Promise.all(tabs.map((tab) => tab.evaluate(count)))
    for (const setup of setups) {
      await expectAgreement(tabs, setup, 300, (state) => (state.part ?? state).n)
    }
    expect(await errorsIn(tabs)).toEqual([])
  })

  testChurn({ open })

  describe.each(SHARED)('with syncTabs, on %s', (kind) => {
    const setup = { kind, sync: true, initial: { cards: [], n: 0 } }
    const step = (tab, id) =>
      tab.evaluate((id) => {
        store.setState(({ cards, n }) => ({ cards: [...cards, { id }], n: n + 1 }))
      }, id)
    const summarize = (state) => [state.n, ...idsOf(state)]

    test('a page that the user goes back to catches up', async () => {
      const tabs = await openTabs(['/'], setup)
      const [tab] = tabs
      await add(tab, 'before')
      await tab.goto(`${tabs.url}/next`)
      await start(tab, setup)
      await add(tab, 'next')
      if (!(await tab.back())) await start(tab, setup)
      await add(tab, 'back')
      await expectAgreement(tabs, setup, ['back', 'before', 'next'], idsOf)
    })

    test('a tab that closes with an unsaved change hands it over, and one that opens gets it', async () => {
      const slow = { ...setup, debounce: 600_000 }
      const tabs = await openTabs(['/', '/'], slow)
      await save(tabs[0], { n: 10 })
      await expectAgreement(tabs, setup, [10], summarize)
      await step(tabs[0], 'stays')
      await step(tabs[1], 'closes')
      await tabs[1].close()
      await poll(async () => (await stateIn(tabs[0])).n).toBe(12)
      tabs[1] = await open(tabs.url)
      await start(tabs[1], setup)
      await step(tabs[1], 'opens')
      await tabs[0].evaluate(() => store.persist.flush())
      await expectAgreement(tabs, setup, [13, 'closes', 'opens', 'stays'], summarize)
      expect(await errorsIn(tabs)).toEqual([])
    })

    test('two stores that end at once, each with an unsaved change, lose neither', async () => {
      const slow = { kind, sync: true, debounce: 600_000, initial: { list: [], n: 0 } }
      const [tab] = await openTabs(['/'])
      // In one page, so that both end before either can hear of the other's change.
      await tab.evaluate(async (slow) => {
        await start(slow).then(() => save({ n: 10 }))
        const both = [store, await start(slow).then(() => store)]
        for (const each of both) each.setState(({ list, n }) => ({ list: [...list, 1], n: n + 1 }))
        await Promise.all(both.map((each) => disposeStore(each)))
      }, slow)
      expect(await storedIn(tab, slow)).toEqual({ list: [1, 1], n: 12 })
    })

    test.runIf(canFreeze)('a frozen tab holds up nobody, and catches up', async () => {
      const tabs = await openTabs(['/', '/', '/'], setup)
      await step(tabs[0], 'a')
      await tabs[0].freeze()
      await Promise.all([step(tabs[1], 'b'), step(tabs[2], 'c')])
      await expectAgreement(tabs.slice(1), setup, [3, 'a', 'b', 'c'], summarize)
      await tabs[0].resume()
      await step(tabs[0], 'd')
      await expectAgreement(tabs, setup, [4, 'a', 'b', 'c', 'd'], summarize)
      expect(await errorsIn(tabs)).toEqual([])
    })

    test('a change arrives through a schema that transforms', async () => {
      const withUrl = { kind, sync: true, hasUrls: true, initial: { home: 'app:a', n: 0 } }
      const tabs = await openTabs(['/', '/'], withUrl)
      await tabs[0].evaluate(() => save({ home: new URL('app:b') }))
      await tabs[1].waitFor(() => store.getState().home.href === 'app:b')
      await save(tabs[1], { n: 1 })
      await expectAgreement(tabs, withUrl, { home: 'app:b', n: 1 })
      expect(await errorsIn(tabs)).toEqual([])
    })

    test('a sign-out under debounce reaches the other tab, and the token stays gone', async () => {
      const account = { kind, sync: true, debounce: 600_000, initial: { token: 'none', n: 0 } }
      const tabs = await openTabs(['/', '/'], account)
      await save(tabs[0], { token: 'secret' })
      await expectAgreement(tabs, account, { token: 'secret', n: 0 })
      await tabs[0].evaluate(() => {
        store.setState({ token: null })
        return store.persist.clearStorage()
      })
      await poll(() => stateIn(tabs[1])).toEqual({ token: null, n: 0 })
      await poll(() => storedIn(tabs[1], account)).toEqual(account.initial)
      await save(tabs[1], { n: 1 })
      await expectAgreement(tabs, account, { token: null, n: 1 })
    })
  })

  test('stores of one name that share no storage exchange nothing', async () => {
    const initial = { user: 'nobody' }
    const apart = [
      { kind: 'IndexedDB', database: 'ann' },
      { kind: 'IndexedDB', database: 'bob' },
      { kind: 'localStorage' },
      { kind: 'sessionStorage' },
    ].map((setup) => ({ ...setup, initial, sync: true }))
    const tabs = await openTabs(['/', '/'])
    for (const [index, setup] of apart.entries()) {
      await tabs[0].evaluate(
        async (setup, index) => {
          await start(setup)
          stores[index] = store
        },
        setup,
        index,
      )
    }
    for (const setup of [apart[3], apart[0]]) {
      await start(tabs[1], setup)
      await save(tabs[1], { user: setup.database ?? 'session' })
    }
    // Messages keep their order, so the others have had theirs by then.
    await tabs[0].waitFor(() => stores[0].getState().user === 'ann')
    const users = await tabs[0].evaluate(() => [1, 2, 3].map((n) => stores[n].getState().user))
    expect(users).toEqual(['nobody', 'nobody', 'nobody'])
  })

  describe('beside a tab of the first release', () => {
    const initial = { a: 0, b: 0, cards: [] }

    test('on localStorage, each reads what the other wrote, and the new one keeps both', async () => {
      const setup = { kind: 'localStorage', initial }
      const [old, current] = await openTabs(['/old', '/'], setup)
      await save(old, { a: 1, cards: [{ id: 'old' }] })
      await poll(() => storedIn(current, setup)).toMatchObject({ a: 1 })
      await save(current, { b: 1, cards: [{ id: 'new' }] })
      const both = { a: 1, b: 1, cards: [{ id: 'old' }, { id: 'new' }] }
      await poll(() => storedIn(old, setup)).toEqual(both)

      await start(old, setup)
      await save(old, { a: 2 })
      await poll(() => storedIn(current, setup)).toEqual({ ...both, a: 2 })
      expect(await errorsIn([old, current])).toEqual([])
    })

    test.each(['localStorage', 'wrapped'])(
      'on %s with syncTabs, changes pass both ways',
      async (kind) => {
        const setup = { kind, initial, sync: true }
        const tabs = await openTabs(['/old', '/'], setup)
        for (const id of range(4)) {
          await add(tabs[id % 2], id)
          await expectAgreement(tabs, setup, range(id + 1), idsOf)
        }
        expect(await errorsIn(tabs)).toEqual([])
      },
    )

    test.each([false, true])(
      'on IndexedDB, the work of both is kept, with sync: %s',
      async (sync) => {
        const setup = { kind: 'IndexedDB', initial, sync }
        const [old, current] = await openTabs(['/old', '/'], setup)
        for (const id of range(4)) {
          await add(id % 2 ? current : old, id)
          await poll(async () => idsOf(await storedIn(current, setup))).toEqual(range(id + 1))
          if (sync) await expectAgreement([current], setup, range(id + 1), idsOf)
        }
        expect(await errorsIn([old, current])).toEqual([])

        // Once it reloads, it cannot read the new layout, and leaves that alone.
        await old.reload()
        await start(old, setup)
        await old.evaluate(() => store.setState({ a: 1 }))
        expect(await errorsIn([old])).toEqual(['newer'])
        expect(await storedIn(current, setup)).toMatchObject({ a: 0, cards: { length: 4 } })
      },
    )
  })
})
