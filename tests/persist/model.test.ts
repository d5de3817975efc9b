// Random schedules of changes, faults, damage, clears and reloads, checked against what a user was
// promised. PERSIST_SCHEDULES=100000 runs more of them; a failure names its seed.
import { expect, test } from 'vitest'
import { open, record, settle } from './support'

const SCHEDULES = Number(process.env.PERSIST_SCHEDULES ?? 2000)

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1
  return (limit) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % limit
  }
}

async function drain() {
  for (let turn = 0; turn < 20; turn++) await undefined
}

/** One page's view of `items`. Calls wait in `pending`, finish in any order, and die with the page. */
function pageStorage(items, random, isSync) {
  const storage = { pending: [], healthy: false }
  const perform = (act) => {
    const finish = () => {
      if (!storage.healthy && !random(6)) throw Error('injected')
      return act()
    }
    return isSync ? finish() : new Promise((resolve) => storage.pending.push(resolve)).then(finish)
  }
  return Object.assign(storage, {
    getItem: (key) => perform(() => items.get(key) ?? null),
    setItem: (key, text) => perform(() => void items.set(key, text)),
    removeItem: (key) => perform(() => void items.delete(key)),
  })
}

async function runSchedule(seed, totals) {
  const random = randomFrom(seed)
  const items = new Map()
  let confirmed = new Set()
  let unusable = []
  // Added on this page, and not yet voided by a clear or by a rehydrate over unsaved changes.
  let added = []
  let nextId = 0
  let storage, store

  function reload(isSync = !random(3), options = { skipHydration: !random(6) }) {
    added = []
    storage = pageStorage(items, random, isSync)
    store = open(storage, { list: [] }, options)
  }
  async function finishOne() {
    storage.pending.splice(random(storage.pending.length || 1), 1)[0]?.()
    await drain()
  }
  function flush() {
    const [ids, target] = [[...added], confirmed]
    const confirm = () => ids.forEach((id) => target.add(id))
    return store.persist.flush().then(confirm, () => {})
  }
  function voidPromises() {
    confirmed = new Set()
    added = []
  }
  function add(change) {
    added.push(++nextId)
    store.setState(change(nextId))
  }

  const actions = [
    ...Array(6).fill(finishOne),
    ...Array(3).fill(() => add((id) => (state) => ({ list: [...state.list, id] }))),
    () => {
      if (store.persist.status() !== 'ready') return
      add((id) => {
        store.getState().list.push(id)
        return { list: store.getState().list }
      })
    },
    ...Array(3).fill(() => void flush()),
    () => {
      added = []
      store.persist.rehydrate()
    },
    () => reload(),
    () => {
      if (random(2)) return
      voidPromises()
      unusable = []
      try {
        store.persist.clearStorage().catch(() => {})
      } catch {
        // An injected failure of a synchronous storage.
      }
    },
    () => {
      if (random(2)) return
      // Between two visits. An unusable record that this replaces was not lost by the store.
      unusable = unusable.filter((text) => text !== items.get('app'))
      const id = ++nextId
      const text = [`{"state":{"list":[${id}`, record([id]), record({ list: [id] }, 9)][random(3)]
      items.set('app', text)
      unusable.push(text)
      voidPromises()
      reload()
    },
  ]

  function check() {
    const texts = [...items.values()]
    for (const text of unusable) {
      if (!texts.includes(text)) throw Error(`Seed ${seed}: the record ${text} has vanished`)
    }
    if (!confirmed.size) return
    const saved = open({ getItem: (key) => items.get(key) }, { list: [] }).getState().list
    for (const id of confirmed) {
      if (!saved.includes(id)) throw Error(`Seed ${seed}: ${id} was confirmed, but is not saved`)
    }
    if (new Set(saved).size < saved.length) throw Error(`Seed ${seed}: a change applied twice`)
  }

  reload()
  for (let step = 0; step < 50; step++) {
    await actions[random(actions.length)]()
    if (random(2)) await drain()
    check()
  }
  await drain()
  check()
  totals.confirmed += confirmed.size
  totals.backups += items.has('app.backup.1')
}

test(
  `keeps every confirmed write and every unusable record in ${SCHEDULES} schedules`,
  { timeout: 60_000 + SCHEDULES * 10 },
  async () => {
    const totals = { confirmed: 0, backups: 0 }
    for (let seed = 1; seed <= SCHEDULES; seed++) {
      await runSchedule(seed, totals)
      // Stores are listed by WeakRef in development, which frees nothing until the event loop turns.
      await settle()
    }
    // Or the schedules would pass by never getting anywhere.
    expect(totals.confirmed).toBeGreaterThan(SCHEDULES / 2)
    expect(totals.backups).toBeGreaterThan(SCHEDULES / 20)
  },
)
