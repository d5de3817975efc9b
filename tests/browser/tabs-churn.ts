// Three tabs that never stop editing, while each in turn is reloaded, closed or left and come back to.
import { expect, test, vi } from 'vitest'
import { PATIENT } from '../support/engines/index.mjs'
import { serveTabs } from './tabs-app'

const SETUPS = [{ kind: 'localStorage', debounce: 100 }, { kind: 'IndexedDB' }].map((options) => ({
  ...options,
  name: options.kind,
  sync: true,
  initial: { n: 0, cards: [] },
}))

/** Runs in the page. Each page notes how many edits it has made, under a key that only it writes. */
async function keepEditing(setups, page) {
  for (const setup of setups) await start(setup)
  let count = 0
  function edit() {
    const card = { id: `${page}.${count++}` }
    for (const store of Object.values(stores)) {
      store.setState(({ n, cards }) => ({ n: n + 1, cards: [...cards, card] }))
    }
    localStorage.setItem(`made ${page}`, count)
  }
  const go = () => (window.timer = setInterval(edit, 200))
  addEventListener('pagehide', () => clearInterval(window.timer))
  addEventListener('pageshow', ({ persisted }) => persisted && go())
  go()
}

/** Runs in the page. */
const idsMade = () =>
  Object.entries(localStorage).flatMap(([key, count]) =>
    key.startsWith('made ') ? Array.from({ length: count }, (_, n) => `${key.slice(5)}.${n}`) : [],
  )

export function testChurn({ open }) {
  test('tabs that come and go in the middle of their edits lose and double none', async () => {
    const url = await serveTabs()
    const tabs = []
    let pages = 0
    const begin = (index) => tabs[index].evaluate(keepEditing, SETUPS, pages++)
    async function openAt(index) {
      tabs[index] = await open(url)
      await begin(index)
    }

    for (const index of [0, 1, 2]) await openAt(index)
    await tabs[0].reload().then(() => begin(0))
    await tabs[1].close().then(() => openAt(1))
    await tabs[2].goto(`${url}/next`)
    if (!(await tabs[2].back())) await begin(2)
    await tabs[0].evaluate('sleep(500)')
    for (const tab of tabs) await tab.evaluate('clearInterval(timer)')

    async function expectAll() {
      const ids = (await tabs[0].evaluate(idsMade)).sort()
      expect(ids.length).toBeGreaterThan(0)
      for (const setup of SETUPS) {
        const states = await Promise.all([
          ...tabs.map((tab) => tab.evaluate((name) => stores[name].getState(), setup.name)),
          tabs[0].evaluate((setup) => load(setup), setup),
        ])
        for (const { n, cards } of states) {
          expect([n, cards.map(({ id }) => id).sort()], setup.name).toEqual([ids.length, ids])
        }
      }
    }
    await vi.waitFor(expectAll, { ...PATIENT, interval: 250 })
  })
}
