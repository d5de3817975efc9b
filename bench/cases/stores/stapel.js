import { collection } from 'stapel/collection'
import { createJSONStorage, devtools, persist, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { indexedDBStorage, syncTabs } from 'stapel/storage'
import { createStore } from 'stapel/vanilla'

export default {
  createStore,
  immer,
  persist,
  createJSONStorage,
  indexedDBStorage,
  syncTabs,
  devtools,
  undoable,
  collection,
}
