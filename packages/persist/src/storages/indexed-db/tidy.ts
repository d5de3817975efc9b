// What an edit removes from a long text stays in its bundle, and its loose rows slow down reading.
// So a while later, the bundles that have been edited are written anew. That changes where pieces
// lie and not what they hold, so it takes no revision, and other tabs need not hear of it. It goes
// by what the database has, never by memory, so it cannot bring back a record that has been cleared.
import type { Database } from './database.js'
import { bundleUp, isBundle, readText, untidyStretches, type TextRow } from './layout/bundles.js'
import type { Place } from './layout/run.js'
import { isText, PLACE, startingWith, type Key } from './rows.js'

// Milliseconds. The edits of that time share the cost.
const DELAY = 60_000

/** The texts that wait to be tidied, by the start of their keys, which has the id of the record. */
const waiting = /* @__PURE__ */ new Set<string>()

function tidy(records: IDBObjectStore, prefix: Key): void {
  const listing = records.getAllKeys(startingWith(prefix))
  listing.onsuccess = () => {
    for (const keys of untidyStretches(listing.result as Key[])) {
      const range = IDBKeyRange.bound(keys[0], keys[keys.length - 1])
      const values = records.getAll(range)
      values.onsuccess = () => {
        const rows = keys.map((key, at): TextRow => [key.slice(PLACE) as Place, values.result[at]])
        const bundles = bundleUp(readText(rows))
        records.delete(range)
        for (const [path, bundle] of bundles) records.put(bundle, [...prefix, ...path])
      }
    }
  }
}

/**
 * If `key` is that of a loose row, has its text tidied later. Should that fail, the rows stay as they
 * are, for the next edit or hydration to ask again.
 */
export function tidyIfLoose(database: Database, key: Key): void {
  if (!isText(key) || isBundle(key)) return
  const prefix = key.slice(0, PLACE)
  if (waiting.has(`${prefix}`)) return
  waiting.add(`${prefix}`)
  const timer: unknown = setTimeout(() => {
    waiting.delete(`${prefix}`)
    database.transact('readwrite', (records) => tidy(records, prefix)).catch(() => {})
  }, DELAY)
  // In Node, as in an app's tests, it must not keep the process alive.
  ;(timer as { unref?(): void }).unref?.()
}
