import { createJSONStorage, syncTabs } from 'stapel/middleware'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { open, settle } from './support'

const SCHEDULES = 300

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }))
afterEach(() => void vi.useRealTimers())

/** Tabs on one storage. Each kind of event reaches a tab in order, but at a time of its own. */
function createBrowser(slow) {
  const [queues, ports, tabs] = [[], [], []]
  const items = new Map()
  const createQueue = () => queues[queues.push([]) - 1]

  class Port {
    queue = createQueue()
    constructor() {
      ports.push(this)
    }
    postMessage(message) {
      const data = structuredClone(message)
      for (const port of ports) if (port !== this) port.queue.push(() => port.onmessage({ data }))
    }
  }
  vi.stubGlobal('BroadcastChannel', Port)

  function openTab() {
    const tab = { events: createQueue(), calls: createQueue() }
    const call = (work) =>
      slow ? new Promise((resolve) => tab.calls.push(() => resolve(work()))) : work()
    const write = (key, text) => {
      if (items.get(key) === text) return
      items.set(key, text)
      for (const other of tabs) if (other !== tab) other.events.push(() => other.listener({ key }))
    }
    const storage = createJSONStorage(() => ({
      getItem: (key) => call(() => items.get(key) ?? null),
      setItem: (key, text) => call(() => write(key, text)),
    }))
    vi.stubGlobal('window', { addEventListener: (_, listener) => (tab.listener = listener) })
    tabs.push(tab)
    tab.store = open(undefined, { 0: 0, 1: 0, 2: 0 }, { storage, sync: syncTabs() })
  }
  return { tabs, items, openTab, busy: () => queues.filter((queue) => queue.length) }
}

test.each([
  ['two tabs', 2, 2, false],
  ['two tabs on a slow storage', 2, 2, true],
  ['three tabs', 3, 3, false],
  ['tabs that open one by one', 1, 3, false],
])('%s lose no edit, in whatever order events arrive', async (_, first, most, slow) => {
  for (let seed = 1; seed <= SCHEDULES; seed++) {
    let bits = (seed * 2654435761) >>> 0
    const below = (limit) => ((bits = (Math.imul(bits, 1664525) + 1013904223) >>> 0) >>> 8) % limit
    const { tabs, items, openTab, busy } = createBrowser(slow)
    const counts = { 0: 0, 1: 0, 2: 0 }
    const deliver = async () => {
      const queues = busy()
      if (queues.length) queues[below(queues.length)].shift()()
      await settle()
    }

    while (tabs.length < first) openTab()
    for (let step = 0; step < 25; step++) {
      const [action, key] = [below(10), below(tabs.length)]
      if (tabs.length < most && !below(6)) openTab()
      else if (action >= 3) await deliver()
      else {
        counts[key]++
        tabs[key].store.setState((state) => ({ [key]: state[key] + 1 }))
      }
    }
    while (busy().length) await deliver()

    const states = tabs.map(({ store }) => store.getState())
    if (items.size) states.push(JSON.parse(items.get('app')).state)
    expect(states, `seed ${seed}`).toEqual(states.map(() => counts))
  }
})
