import { del, get, set } from 'idb-keyval'
import { visit } from './visits'

const storage = {
  getItem: async (name: string) => (await get<string>(name)) ?? null,
  setItem: set,
  removeItem: del,
}

export const visitAs = (who: string) => visit(storage, who)
