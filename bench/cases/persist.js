import { repeating, timeUpdates } from './measure.js'
import { checkHydrated, makeItems, openStore } from './saved-store.js'
import { storages } from './storages.js'

/** A small change beside `size` megabytes of saved data, timed until the storage has it. */
export async function run(library, { variant, size, milliseconds }) {
  const { storage, stored, idle } = storages[variant](library)
  const items = makeItems(size)
  const store = await openStore(library, storage, 'bench')
  await idle?.()
  store.setState({ items })
  await stored?.()

  let page = 0
  async function turnPages(count) {
    for (let i = 0; i < count; i++) {
      store.setState({ page: ++page })
      if (stored) await stored()
    }
    return count
  }
  const metrics = { saved: await timeUpdates(turnPages, milliseconds) }
  // A change that is not saved has no transaction to wait for, so it is timed where writes block.
  if (!stored) {
    const moveCursor = (cursor) => store.setState({ cursor })
    metrics.unsaved = await timeUpdates(repeating(moveCursor), milliseconds)
  }

  store.setState({ page: -1 })
  await stored?.()
  const reopened = await openStore(library, storage, 'bench')
  return { metrics, outcome: await checkHydrated(reopened, { items, page: -1 }) }
}
