import { createJSONStorage, persist } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { indexedDBStorage } from 'stapel/storage'
import { createStore } from 'stapel/vanilla'

export default { createStore, immer, persist, createJSONStorage, indexedDBStorage }
