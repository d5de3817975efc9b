import { create } from 'stapel'
import { collection } from 'stapel/collection'
import { logger, persist, tracked, undoable } from 'stapel/middleware'
import { indexedDBStorage, syncTabs } from 'stapel/storage'
import { appOf, collecting } from '../rows/tracked-collection.jsx'

export default async function createApp(rows) {
  let logged = 0
  // The console's own time is left out.
  const log = { enabled: true, sink: () => logged++ }
  const saving = () => ({ name: 'bench', storage: indexedDBStorage() })
  const useStore = create(
    tracked(
      undoable(logger(persist(collecting(collection()), { ...saving(), sync: syncTabs() }), log)),
    ),
  )
  await useStore.persist.ready()
  useStore.setState({ rows: collection(Object.entries(rows)) })
  await useStore.persist.flush()

  async function readBack() {
    if (logged < 2) throw new Error('The logger did not run.')
    const reopened = create(persist(collecting(collection()), saving()))
    await reopened.persist.ready()
    return (key) => reopened.getState().rows.get(key)
  }
  return { ...appOf(useStore), flush: () => useStore.persist.flush(), readBack }
}
