import { observable, when } from '@legendapp/state'
import { configureObservablePersistence, persistObservable } from '@legendapp/state/persist'
import { ObservablePersistIndexedDB } from '@legendapp/state/persist-plugins/indexeddb'
import { useSelector } from '@legendapp/state/react'

const localOptions = { indexedDB: { databaseName: 'bench', version: 1, tableNames: ['rows'] } }

// Persistence alone, with a record of IndexedDB for each row.
export default async function createApp(rows, _shape, { stored }) {
  configureObservablePersistence({ pluginLocal: ObservablePersistIndexedDB, localOptions })
  const rows$ = observable({})
  await when(persistObservable(rows$, { local: 'rows' }).state.isLoadedLocal)
  rows$.set(rows)
  await stored()

  async function readBack() {
    const plugin = new ObservablePersistIndexedDB()
    await plugin.initialize(localOptions)
    return (key) => plugin.getTable('rows', {})[key]
  }
  return {
    Row: ({ id }) => <li>{useSelector(rows$[id].value)}</li>,
    Counter: () => <p>0</p>,
    setRow: (key, value) => rows$[key].value.set(value),
    readBack,
  }
}
