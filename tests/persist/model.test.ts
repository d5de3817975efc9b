// Random schedules of changes, faults, damage, clears, switches of user and reloads, checked against
// what a user was promised. PERSIST_SCHEDULES=100000 runs more of them; a failure names its seed.
import { createJSONStorage } from 'stapel/middleware'
import { expect, test } from 'vitest'
import { open, record, settle } from './support'

const SCHEDULES = Number(process.env.PERSIST_SCHEDULES ?? 2000)
const KINDS = ['synchronous', 'ordered', 'unordered', 'slow', 'one-slot', 'small', 'throwing']
const USERS = ['ann', 'bob']
const defaults = () => ({ token: null, user: null, roles: [], list: [] })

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

/** One page's view of `items`. Calls wait in `pending`, and die with the page. */
function pageStorage(items, random, kind) {
  const storage = { pending: [], isHealthy: false }
  const isSync = kind === 'synchronous' || (/slot|small|throwing/.test(kind) && !random(3))
  const slot = (key) => (kind === 'one-slot' ? 'ann' : key)
  const perform = (act) => {
    const finish = () => {
      if (!storage.isHealthy && !random(kind === 'throwing' ? 3 : 12)) throw Error('injected')
      return act()
    }
    return isSync ? finish() : new Promise((resolve) => storage.pending.push(resolve)).then(finish)
  }
  function put(key, text) {
    const size = [...new Map(items).set(key, text).values()].join('').length
    if (kind === 'small' && !storage.isHealthy && size > 250) throw Error('over the quota')
    items.set(key, text)
  }
  return Object.assign(storage, {
    getItem: (key) => perform(() => items.get(slot(key)) ?? null),
    setItem: (key, text) => perform(() => put(slot(key), text)),
    removeItem: (key) => perform(() => void items.delete(slot(key))),
  })
}

/** Whether the three keys that a sign-in or a sign-out sets come from one and the same. */
const isWhole = ({ token = null, user = null, roles = [] }) =>
  token === (user && `t${user.id}`) && roles.join() === `${user?.id ?? ''}`

async function runSchedule(seed, totals) {
  const random = randomFrom(seed)
  const kind = KINDS[seed % KINDS.length]
  const items = new Map()
  // By user: the items that a flush has confirmed, and the latest record that could not be used.
  const promised = { ann: { ids: new Set() }, bob: { ids: new Set() } }
  // Added on this page, and not yet voided by a clear or by a rehydrate over unsaved changes.
  let added = []
  let nextId = 0
  let user = 'ann'
  let page, storage, store

  const fail = (text) => {
    throw Error(`Seed ${seed}, ${kind} storage: ${text}`)
  }
  function onError({ code, message }) {
    const name = /"(\w+)"/.exec(message)[1]
    totals[code] = (totals[code] ?? 0) + 1
    // What is saved beside a record that could not be read gives way to it.
    if (code === 'read') page.failedReads.add(name)
    if (code === 'read' && (kind === 'one-slot' || items.has(`${name}-beside`)))
      promised[name] = { ids: new Set() }
    if (code === 'backup') promised[name].unusable = undefined
    // A record that stays unreadable gives way in a full storage, which is reported.
    if (code === 'backup' && kind === 'small' && page.failedReads.has(name))
      promised[name] = { ids: new Set() }
  }
  function reload(options = { skipHydration: !random(6) }) {
    added = []
    user ??= 'ann'
    page = { failedReads: new Set() }
    storage = pageStorage(items, random, kind)
    store = open(storage, defaults, { name: user, onError, ...options })
  }
  async function finishOne() {
    if (kind === 'slow' && random(2)) return
    const index = kind === 'ordered' ? 0 : random(storage.pending.length || 1)
    storage.pending.splice(index, 1)[0]?.()
    await drain()
  }
  async function finishAll() {
    do await finishOne().then(drain)
    while (storage.pending.length)
  }
  function flush() {
    const [ids, target, name, { failedReads }] = [[...added], promised[user], user, page]
    const confirm = () => failedReads.has(name) || ids.forEach((id) => target.ids.add(id))
    store.persist.flush().then(confirm, () => {})
  }
  function add(change) {
    const id = `${user ?? 'guest'}${++nextId}`
    if (user) added.push(id)
    store.setState(change(id))
  }
  const append = (id) => (state) => ({ list: [...state.list, id] })

  const actions = [
    ...Array(9).fill(finishOne),
    ...Array(3).fill(() => add(append)),
    () => {
      if (store.persist.status() !== 'ready') return
      add((id) => {
        store.getState().list.push(id)
        return { list: store.getState().list }
      })
    },
    () => void store.setState({ token: `t${++nextId}`, user: { id: nextId }, roles: [nextId] }),
    () =>
      void store.setState(
        random(2)
          ? { token: null, user: null, roles: [] }
          : { ...store.getState(), tick: ++nextId },
      ),
    ...Array(3).fill(flush),
    () => {
      added = []
      store.persist.rehydrate()
    },
    () => reload(),
    () => {
      if (kind === 'one-slot' || random(2)) return
      added = []
      user = [...USERS, null][random(3)]
      totals.switches++
      if (!user || random(2) || store.persist.status() === 'idle')
        return void store.persist.switchTo(user)
      store.persist.setOptions({ name: user })
      store.persist.rehydrate()
    },
    () => {
      if (!user || random(2)) return
      promised[user] = { ids: new Set() }
      added = []
      try {
        store.persist.clearStorage().catch(() => {})
      } catch {
        // An injected failure of a synchronous storage.
      }
    },
    () => {
      if (!user || random(2)) return
      const id = `"${user}${++nextId}"`
      const text = [
        `{"state":{"list":[${id}`,
        `{"state":[${id}]}`,
        id,
        `{"state":{"list":[${id}]},"version":9}`,
      ][random(4)]
      items.set(user, text)
      promised[user] = { ids: new Set(), unusable: kind !== 'one-slot' && text }
      reload()
    },
  ]

  const readOnly = createJSONStorage(() => ({ getItem: (key) => items.get(key) }))
  const savedBy = (name) => open(null, defaults, { name, storage: readOnly }).getState()

  let checked
  function check() {
    if (!isWhole(store.getState())) fail(`a set was split: ${record(store.getState())}`)
    const now = [...items].join() + USERS.map((name) => promised[name].ids.size)
    if (checked === (checked = now)) return
    for (const name of USERS) {
      const { ids, unusable } = promised[name]
      const texts = [...items].filter(([key]) => key.startsWith(name)).map(([, text]) => text)
      if (unusable && !texts.includes(unusable)) fail(`the record ${unusable} has vanished`)
      if (texts.some((text) => /ann|bob|guest/.test(text.replaceAll(name, ''))))
        fail(`${name} has another's data`)
      if (!texts.length && !ids.size) continue
      const saved = savedBy(name)
      if (!isWhole(saved)) fail(`a set was split in the record: ${record(saved)}`)
      for (const id of ids)
        if (!saved.list.includes(id)) fail(`${id} was confirmed, but is not saved`)
      if (new Set(saved.list).size < saved.list.length) fail('a change applied twice')
    }
  }

  reload()
  for (let step = 0; step < 50; step++) {
    await actions[random(actions.length)]()
    if (random(2)) await drain()
    check()
  }

  // However that went, once the storage works the store hydrates and saves.
  storage.isHealthy = true
  await finishAll()
  if (user) store.persist.rehydrate()
  else store.persist.switchTo((user = 'ann'))
  await finishAll()
  if (store.persist.status() === 'loading') fail('hydration never ends')
  add(append)
  await finishAll()
  if (!savedBy(user).list.includes(added.at(-1))) fail('saving never starts again')
  check()
  totals.confirmed += promised.ann.ids.size + promised.bob.ids.size
  totals.backups += items.has('ann-backup-1')
  totals.beside += items.has('ann-beside')
}

test(
  `recovers, splits no set, mixes no users and loses nothing in silence in ${SCHEDULES} schedules`,
  { timeout: 120_000 + SCHEDULES * 50 },
  async ({ onTestFinished }) => {
    // Not a spy, which would keep every call.
    const { warn } = console
    console.warn = () => {}
    onTestFinished(() => void (console.warn = warn))
    const totals = { confirmed: 0, backups: 0, beside: 0, switches: 0 }
    for (let seed = 1; seed <= SCHEDULES; seed++) {
      await runSchedule(seed, totals)
      // Stores are listed by WeakRef in development, which frees nothing until the event loop turns.
      await settle()
    }
    // Or the schedules would pass by never getting anywhere.
    expect(totals.confirmed).toBeGreaterThan(SCHEDULES / 2)
    for (const count of ['backups', 'beside', 'switches', 'read', 'write', 'backup', 'newer']) {
      expect(totals[count], count).toBeGreaterThan(SCHEDULES / 20)
    }
  },
)
