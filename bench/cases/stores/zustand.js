import { del, get, set } from 'idb-keyval'
import { createJSONStorage, devtools, persist } from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { createStore } from 'zustand/vanilla'

const indexedDBStorage = () =>
  createJSONStorage(() => ({
    getItem: async (name) => (await get(name)) ?? null,
    setItem: set,
    removeItem: del,
  }))

export default { createStore, immer, persist, createJSONStorage, indexedDBStorage, devtools }
