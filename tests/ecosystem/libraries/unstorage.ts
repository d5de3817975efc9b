import { createStorage } from 'unstorage'
import fsDriver from 'unstorage/drivers/fs-lite'
import { visit } from './visits'

export function visitAs(who: string, base: string) {
  const files = createStorage({ driver: fsDriver({ base }) })
  const storage = {
    // `getItem` would parse the JSON.
    getItem: async (name: string) => (await files.getItemRaw(name))?.toString() ?? null,
    setItem: files.setItem,
    removeItem: files.removeItem,
  }
  return visit(storage, who)
}
