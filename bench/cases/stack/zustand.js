import { get } from 'idb-keyval'
import { create } from 'zustand'
import { appOf, copying } from '../rows/selectors.jsx'
import library from '../stores/zustand.js'

// Persist alone: Zustand has no tracking, undo, logger or tab sync of its own.
export default async function createApp(rows, shape, { stored, idle }) {
  const options = { name: 'bench', storage: library.indexedDBStorage() }
  const useStore = create(library.persist(copying({}, shape), options))
  await new Promise((resolve) => useStore.persist.onFinishHydration(resolve))
  await idle()
  useStore.setState({ rows })
  await stored()

  async function readBack() {
    const { state } = JSON.parse(await get('bench'))
    return (key) => state.rows[key]
  }
  return { ...appOf(useStore), readBack }
}
