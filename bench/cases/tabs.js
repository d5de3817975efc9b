import { expectSame } from './check.js'
import { largeRows } from './large.js'
import { timeUpdates } from './measure.js'
import { watchTransactions } from './storages.js'

const QUIET_TICKS = 10
const TICK_MS = 100

/** Resolves once the tabs have stopped greeting each other, which is no part of an update. */
async function silence() {
  const channel = new BroadcastChannel('stapel:bench')
  // Ticks and not a time, since a greeting can keep the page busy for longer than all of them.
  let quiet = 0
  channel.onmessage = () => (quiet = 0)
  while (quiet++ < QUIET_TICKS) await new Promise((resolve) => setTimeout(resolve, TICK_MS))
  channel.close()
}

/**
 * Two stores on one record, each with a connection of its own as tabs have, take turns to change
 * one of `size` rows of a collection. Timed up to `flush()`, and if `synced`, until the other has it.
 */
export async function run(library, { variant, size, milliseconds }) {
  const { createStore, persist, indexedDBStorage, syncTabs, collection } = library
  const { idle } = watchTransactions()
  const { rows, valueAt, withValue } = largeRows(library, 'collection', size)
  async function open(connect) {
    const options = { name: 'bench', storage: indexedDBStorage(), sync: connect }
    const store = createStore(persist(() => ({ rows: collection() }), options))
    await store.persist.ready()
    return store
  }
  const first = await open()
  first.setState({ rows })
  await first.persist.flush()
  const isSynced = variant === 'synced'
  const sync = isSynced ? syncTabs : undefined
  const tabs = [await open(sync?.()), await open(sync?.())]
  await idle()
  if (isSynced) await silence()

  const heard = (store, index, value) =>
    new Promise((resolve) => {
      const stop = store.subscribe((state) => {
        if (valueAt(state.rows, index) === value) resolve(stop())
      })
    })
  const values = Array.from({ length: size }, (_, index) => valueAt(rows, index))
  let serial = 0
  async function takeTurns(count) {
    for (let i = 0; i < count; i++) {
      const value = ++serial
      const [store, other] = value % 2 ? tabs : tabs.toReversed()
      const index = (value * 7919) % size
      const hearing = isSynced && heard(other, index, value)
      values[index] = value
      store.setState((state) => ({ rows: withValue(state.rows, index, value) }))
      await Promise.all([store.persist.flush(), hearing])
    }
    return count
  }
  await takeTurns(2)
  const row = await timeUpdates(takeTurns, milliseconds)

  await idle()
  const stored = (await open()).getState().rows
  const text = values.map((_, index) => valueAt(stored, index)).join()
  expectSame('The stored data', text, values.join())
  return { metrics: { row } }
}
