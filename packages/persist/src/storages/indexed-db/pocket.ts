// A closing page's transaction is lost now and then in Firefox, and always in WebKit, while a write
// to localStorage is not. So a short note is also put there, until a write has taken it in.
import { attempt } from '../../objects.js'
import type { Note } from './rows.js'

// Characters. The app has its own uses for the few megabytes that there are.
const MAX_LENGTH = 200_000

/** The copies of one record's notes. Where there is no localStorage, it holds nothing. */
export interface Pocket {
  read(): Note[]
  /** Gives whether they were stored. */
  add(notes: Note[]): boolean
  /** Removes the notes of these writes, or all notes. */
  remove(writes?: Set<string>): void
}

export function pocketOf(database: string, name: string): Pocket {
  const key = `stapel-notes:${JSON.stringify([database, name])}`
  const read = (): Note[] =>
    attempt(() =>
      (JSON.parse(window.localStorage.getItem(key) ?? '[]') as Note[]).filter(
        ({ id }) => id.length,
      ),
    ) ?? []

  const write = (notes: Note[]): boolean =>
    !!attempt(() => {
      const text = JSON.stringify(notes)
      if (text.length > MAX_LENGTH) return false
      if (notes.length) window.localStorage.setItem(key, text)
      else window.localStorage.removeItem(key)
      return true
    })

  return {
    read,
    add(notes) {
      // Binary data follows the stamp in the first row, and JSON cannot hold it.
      const isText = ({ rows: [first] }: Note): boolean =>
        !first || (first as unknown[]).length === 1
      return notes.every(isText) && write([...read(), ...notes])
    },
    remove(writes) {
      const notes = read()
      const kept = notes.filter(({ id }) => writes && !writes.has(id[2]))
      if (kept.length < notes.length) write(kept)
    },
  }
}
