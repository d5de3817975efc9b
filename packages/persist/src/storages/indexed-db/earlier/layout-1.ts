// Layout 1: reading it, and what layout 2 leaves in its place for a release that knows no other.
import { isObject } from '@stapel/core/internal'
import type { Raw } from '../rows.js'
import type { Contents, Parts } from '../values/contents.js'
import { pack, textPart } from '../values/part.js'

// That release takes a higher version for a newer app's record: it reports it, and does not write.
const NEWEST_VERSION = Number.MAX_SAFE_INTEGER

// One of its tabs that was open already does write, in two transactions: first the keys that it
// changed, and then, on seeing another version, all of them in place of the whole range. While this
// row is there, only the first has happened. The key is one that the release drops from a state.
export const WITNESS = '__proto__'

export function leaveNotice(records: IDBObjectStore, name: string, id: string): void {
  records.put({ version: NEWEST_VERSION, layout2: id }, [name])
  records.put(`{"${WITNESS}":0}`, [name, WITNESS])
}

/** Each field is the JSON of an object with its key, or, if it holds binary data, `[value]`. */
export function readLayout1({ head, fields }: Raw): Contents {
  if (!isObject(head)) throw Error('wrong shape')
  const { state, ...stamp } = head
  const parts: Parts = new Map()
  for (const [key, field] of state ? [['state', state] as const] : fields) {
    const part = Array.isArray(field) ? pack(key, field[0]) : textPart(`${field}`)
    if (part && key !== WITNESS) parts.set(key, part)
  }
  return { stamp: state ? { ...stamp, whole: true } : stamp, parts }
}
