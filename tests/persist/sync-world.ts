// A browser in miniature. Each tab runs its own copy of the built package, with its own window,
// timers and view of the storage, and nothing reaches a tab until a test delivers it.
import { bundle } from '../support/serve'

const LIBRARY = `
  export { batch, createStore, disposeStore } from 'stapel/vanilla'
  export { createJSONStorage, deepMerge, persist, syncTabs, undoable } from 'stapel/middleware'
  export { immer } from 'stapel/middleware/immer'
  export { slices } from 'stapel/slices'
  export { collection } from 'stapel/collection'
`
const GLOBALS = ['window', 'document', 'BroadcastChannel', 'setTimeout', 'clearTimeout', 'Date']

const code = await bundle(LIBRARY, { mode: 'production', globalName: 'library' })
// Each copy is compiled by itself, which runs faster than one code that serves several.
const load = (...values) =>
  new Function('globalThis', 'Math', ...GLOBALS, `"use strict"; ${code}; return library // ${now}`)(
    ...values,
  )

const TICK = 250

let now = 1e12

export const settle = () => new Promise((resolve) => setImmediate(resolve))

/** A seeded source of whole numbers below a limit. */
export function dice(seed) {
  let bits = (seed * 2654435761) >>> 0
  return (limit) => ((bits = (Math.imul(bits, 1664525) + 1013904223) >>> 0) >>> 8) % limit
}

function eventTarget() {
  let listeners = {}
  return {
    forget: () => void (listeners = {}),
    addEventListener: (type, listener) => (listeners[type] ??= new Set()).add(listener),
    removeEventListener: (type, listener) => listeners[type]?.delete(listener),
    fire: (type, event) => [...(listeners[type] ?? [])].forEach((hear) => hear({ type, ...event })),
  }
}

/**
 * - `local`: localStorage. A tab reads its own copy, which learns of others' writes as late as their
 *   `storage` events arrive, so a message may overtake the write that it announces.
 * - `custom`: a synchronous storage of the app's own.
 * - `slow`: an asynchronous one, whose calls take effect when they are delivered.
 */
function storageOf(world, tab, kind) {
  const write = (key, text) => {
    // It cannot have seen what it replaces: its view is behind, or the storage is not read first.
    const isBlind =
      kind === 'local' ? tab.copy.get(key) != world.items.get(key) : world.writer !== tab
    if (isBlind && world.writer) world.blindWrites++
    world.writer = tab
    if (text === null) world.items.delete(key)
    else world.items.set(key, text)
    world.writes++
    for (const other of kind === 'local' ? world.tabs : []) {
      if (other === tab) tab.copy.set(key, text)
      else {
        other.queue('storage').push(() => {
          other.copy.set(key, world.items.get(key) ?? null)
          other.window.fire('storage', { key })
        })
      }
    }
  }
  const call = (work) =>
    kind === 'slow'
      ? new Promise((resolve) => tab.queue('calls').push(() => resolve(work())))
      : work()
  return {
    getItem: (key) => call(() => (kind === 'local' ? tab.copy : world.items).get(key) ?? null),
    setItem: (key, text) => call(() => write(key, text)),
    removeItem: (key) => call(() => write(key, null)),
  }
}

function broadcast(world, sender, message) {
  // Only these hold data, and cloning is the dearest part of a schedule.
  const data =
    message.news || message.recent?.length || message.whole?.length
      ? structuredClone(message)
      : message
  world.messages.push(data)
  for (const tab of world.tabs) {
    for (const port of tab.state === 'cached' ? [] : tab.ports) {
      if (port === sender || port.name !== sender.name) continue
      tab.queue(sender.tab).push(() => tab.ports.has(port) && port.onmessage({ data }))
    }
  }
}

/** A copy of the package, whose globals lead to whichever `tab` it is lent to. */
function createPage() {
  const page = { window: eventTarget(), document: eventTarget() }
  const globals = {
    ...page,
    BroadcastChannel: class {
      constructor(name) {
        page.tab.ports.add(Object.assign(this, { name, tab: page.tab }))
      }
      close() {
        this.tab.ports.delete(this)
      }
      postMessage(message) {
        if (this.tab.state !== 'closed') broadcast(this.tab.world, this, message)
      }
    },
    setTimeout(run, delay = 0) {
      const timer = { run, delay, at: now + delay }
      page.tab.timers.add(timer)
      return timer
    },
    clearTimeout: (timer) => page.tab.timers.delete(timer),
    Date: Object.assign(
      function (time) {
        return new Date(time)
      },
      { now: () => now, prototype: Date.prototype },
    ),
  }
  const math = Object.create(Math, { random: { value: () => (page.tab.below(1e6) + 0.3) / 1e6 } })
  page.library = load({ ...globals }, math, ...GLOBALS.map((name) => globals[name]))
  return page
}

// Code that has run before is several times faster, so a world that has ended hands its pages on.
const sparePages = []

function createTab(world, kind, below) {
  const page = sparePages.pop() ?? createPage()
  const queues = new Map()
  const tab = {
    page,
    window: page.window,
    document: page.document,
    library: page.library,
    world,
    below,
    state: 'active',
    copy: new Map(world.items),
    ports: new Set(),
    timers: new Set(),
    queues,
    queue: (source) =>
      queues.get(source) ?? queues.set(source, Object.assign([], { source })).get(source),
  }
  page.tab = tab
  tab.window.forget()
  tab.document.forget()
  tab.raw = storageOf(world, tab, kind)
  tab.window.localStorage = kind === 'local' ? tab.raw : undefined
  tab.storage = tab.library.createJSONStorage(() => tab.raw)
  return tab
}

/** With `reorders`, even the messages of one sender may overtake each other. */
export function createWorld({ kind = 'local', seed = 1, reorders = false } = {}) {
  const below = dice(seed)
  const active = () => world.tabs.filter(({ state }) => state === 'active')
  function busyQueues() {
    const busy = []
    for (const { queues } of active()) queues.forEach((queue) => queue.length && busy.push(queue))
    return busy
  }
  const world = {
    tabs: [],
    items: new Map(),
    messages: [],
    writes: 0,
    blindWrites: 0,
    writer: undefined,
    below,
    active,
    stored: (name = 'app') => JSON.parse(world.items.get(name) ?? '{}').state,

    /** Opens a tab with a synced store. `build(library, persisted)` returns its config function. */
    open(build, options = {}) {
      now++
      const tab = createTab(world, kind, dice(seed * 10 + world.tabs.length))
      const { createStore, persist, syncTabs } = tab.library
      world.tabs.push(tab)
      tab.errors = []
      const persisted = (config) =>
        persist(config, {
          name: 'app',
          storage: tab.storage,
          sync: syncTabs(),
          onError: (error) => tab.errors.push(error),
          ...(typeof options === 'function' ? options(tab) : options),
        })
      tab.store = createStore(
        typeof build === 'function' ? build(tab.library, persisted) : persisted(() => build),
      )
      return tab
    },

    /** Delivers one message, event or answer of the storage. False if none is waiting. */
    async deliver() {
      const queues = busyQueues()
      if (!queues.length) return false
      const queue = queues[below(queues.length)]
      now++
      queue.splice(reorders && queue.source.ports ? below(queue.length) : 0, 1)[0]()
      await settle()
      return true
    },

    /** Lets time pass, and delivers nothing. */
    async wait(milliseconds) {
      now += milliseconds
      for (const { timers } of active()) {
        for (const timer of [...timers]) if (timer.at <= now && timers.delete(timer)) timer.run()
      }
      await settle()
    },

    async drain() {
      await settle()
      for (let count = 0; await world.deliver(); count++) {
        if (count > 1e5) throw Error('The tabs never stop talking.')
      }
    },

    /** Runs until no tab has anything left to do. */
    async rest() {
      for (let round = 0; round < 1000; round++) {
        await world.drain()
        const times = active().flatMap(({ timers }) => [...timers].map(({ at }) => at))
        if (!times.length) return
        await world.wait(Math.max(0, Math.min(...times) - now))
      }
      throw Error('The tabs never come to rest.')
    },

    /** Call once the tabs have come to rest, and will not be used again. */
    end() {
      now += 1000
      // The package keeps track of a write that is put off or under way, but not of its own ticks.
      const isIdle = ({ timers }) => [...timers].every(({ delay }) => delay === TICK)
      for (const tab of world.tabs) if (isIdle(tab)) sparePages.push(tab.page)
    },

    /** Takes a tab to the state `frozen`, `cached` or `closed`, if `silently` then with no event. */
    async stop(tab, state, silently = false) {
      if (!silently && state === 'frozen') tab.document.fire('freeze')
      else if (!silently) tab.window.fire('pagehide', { persisted: state === 'cached' })
      await settle()
      tab.state = state
      if (state === 'frozen') return
      // The writes that a page has started are made even if it is gone.
      if (state === 'closed') for (const call of tab.queue('calls').splice(0)) call()
      for (const source of tab.queues.keys()) if (source !== 'calls') tab.queues.delete(source)
    },

    async resume(tab) {
      const wasCached = tab.state === 'cached'
      now++
      tab.state = 'active'
      if (wasCached) {
        tab.queues.delete('storage')
        tab.copy = new Map(world.items)
      }
      tab.document.fire('resume')
      if (wasCached) tab.window.fire('pageshow', { persisted: true })
      await settle()
    },
  }
  return world
}
