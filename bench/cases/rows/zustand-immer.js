import { create } from 'zustand'
import { immer } from 'zustand/middleware/immer'
import { appOf, drafting } from './selectors.jsx'

export default (rows) => appOf(create(immer(drafting(rows))))
