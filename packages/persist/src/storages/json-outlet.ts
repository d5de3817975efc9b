import { decode, encode } from '../codec.js'
import { attempt, hasFields, type Fields } from '../objects.js'
import { run, type Steps } from '../steps.js'
import type { StateStorage, StorageValue } from '../types.js'
import { LONG_TEXT, type Cache } from './layer.js'
import type { Outlet, Start, Write } from './types.js'

/** A storage of strings, and how records are encoded for it. */
export interface TextStorage {
  raw: StateStorage
  /** It is the browser's, so other pages write to it too, and a read costs next to nothing. */
  isWeb: boolean
  stringify(record: StorageValue<unknown>, cache: Cache): string
}

// With no reviver, so that the three versions of a merge are plain data and compare by content.
const stateIn = (text: string): unknown => (decode(text.trim()) as StorageValue<unknown>).state

/** Writes records as text. In a web storage, it first looks whether someone else has written. */
export function openText(
  { raw, isWeb, stringify }: TextStorage,
  key: string,
  start?: Start<string>,
): Outlet<string> {
  const cache: Cache = new Map()
  const asStored = (state: unknown): unknown => stateIn(stringify({ state }, new Map()))
  // This tab's last write, without its time.
  let written: string | undefined
  // The stored text that holds no one else's work. After a merge that is not the text written, so
  // every later write merges too.
  let own = start?.raw
  let base = isWeb && start ? firstBase(start, asStored) : undefined

  function* write({ record, recheck, insist, admit, merge }: Write<string>): Steps<boolean> {
    if (recheck) cache.clear()
    const timeless = stringify(record.savedAt ? { ...record, savedAt: undefined } : record, cache)
    if (timeless === written && !insist) return false
    const text = record.savedAt ? stringify(record, cache) : timeless
    const found = base && (raw.getItem(key) as string | null)
    const theirs: unknown = found && found !== own ? yield admit(found) : undefined
    written = undefined
    yield raw.setItem(
      key,
      theirs === undefined
        ? text
        : encode({ ...record, state: merge(base!(), stateIn(text), asStored(theirs)) }),
    )
    written = timeless
    own = text
    if (isWeb) base = () => stateIn(text)
    return true
  }

  return {
    write: (request) => run(write(request)),
    rebase(part) {
      written = own = undefined
      if (isWeb) base = () => asStored(part)
    },
  }
}

/**
 * The base of the first write. The live state will not do by then, since it may be changed in place.
 * So a short one is copied now, and a long one is taken from the text that was read.
 */
function firstBase(
  { raw, replace, base }: Start<string>,
  asStored: (state: unknown) => unknown,
): () => unknown {
  const copyBase = (): unknown => attempt(() => asStored(base()))
  if (!raw || replace || raw.length < LONG_TEXT) {
    const copy = copyBase()
    return () => copy
  }
  return () => {
    const stored = stateIn(raw)
    return hasFields(stored) ? { ...(copyBase() as Fields), ...stored } : stored
  }
}
