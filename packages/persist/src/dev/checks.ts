// Checks for wrong calls. Every caller guards them, so production builds drop this file.
import { describe, isObject, storeLabel, warnOfUnknownOptions } from '@stapel/core/internal'
import type { PersistOptions } from '../types.js'

const METHODS = ['getItem', 'setItem', 'removeItem']
const FUNCTIONS = ['partialize', 'merge', 'migrate', 'onRehydrateStorage', 'onError'] as const
const DURATIONS = ['ttl', 'debounce', 'maxWait'] as const
const OTHERS = [
  'name',
  'storage',
  'version',
  'skipHydration',
  'schema',
  'previousNames',
  'backups',
  'sync',
]

const isWebStorage = (storage: object): boolean =>
  typeof (storage as Storage).key === 'function' && 'length' in storage

type Refuse = (option: keyof PersistOptions<unknown>, expected: string, wayOut?: string) => never

/** A misspelt `partialize` would save what it was meant to leave out. */
export function warnOfUnknown(options: object, name: string): void {
  // zustand-x passes its own switch on, and being on is all that persist can be.
  const { enabled, ...others } = options as { enabled?: unknown }
  const given = enabled === true ? others : options
  warnOfUnknownOptions('persist', given, [...OTHERS, ...FUNCTIONS, ...DURATIONS], name)
}

/** Throws unless `options` are usable. */
export function checkOptions(options: PersistOptions<unknown> | undefined): void {
  // `create(persist)` calls it with (set, get, api).
  if (typeof options === 'function') {
    throw new TypeError(
      "[stapel/persist] persist was passed without being called. Write persist(config, { name: 'cart' }), with a config function first.",
    )
  }
  if (!isObject(options) || typeof options.name !== 'string' || !options.name) {
    throw new TypeError(
      "[stapel/persist] persist() needs a name, the key to save under. Write persist(config, { name: 'cart' }), or in a stack, app(config, { name: 'cart' }).",
    )
  }
  const refuse: Refuse = (option, expected, wayOut = '') => {
    const { name } = options
    const value = options[option]
    throw new TypeError(
      `[stapel/persist] The ${String(option)} option of ${storeLabel(name)} must be ${expected}, but is ${typeof value === 'number' ? value : describe(value)}.${wayOut}`,
    )
  }

  checkStorage(options, refuse)
  checkKinds(options, refuse)
  checkHelpers(options, refuse)
}

function checkStorage({ name, storage }: PersistOptions<unknown>, refuse: Refuse): void {
  if (storage && (!isObject(storage) || !METHODS.some((method) => method in storage))) {
    refuse('storage', 'what createJSONStorage(() => localStorage) or indexedDBStorage() returns')
  }
  if (storage && isWebStorage(storage)) {
    throw new TypeError(
      `[stapel/persist] The storage of ${storeLabel(name)} holds strings, not records. Write storage: createJSONStorage(() => localStorage).`,
    )
  }
}

function checkKinds(options: PersistOptions<unknown>, refuse: Refuse): void {
  const { version } = options
  for (const option of FUNCTIONS) {
    if (options[option] != null && typeof options[option] !== 'function') {
      refuse(option, option === 'migrate' ? 'a function, or migrations({ ... })' : 'a function')
    }
  }
  for (const option of DURATIONS) {
    const value = options[option]
    if (value != null && !(typeof value === 'number' && value >= 0)) {
      refuse(option, 'a number of milliseconds')
    }
  }
  if (version != null && typeof version !== 'string' && !Number.isFinite(version))
    refuse('version', 'a number')
}

function checkHelpers(
  { schema, previousNames, backups, sync }: PersistOptions<unknown>,
  refuse: Refuse,
): void {
  if (backups != null && !(Number.isInteger(backups) && backups >= 0 && backups <= 100)) {
    refuse('backups', 'a whole number from 0 to 100')
  }
  if (schema && typeof schema['~standard']?.validate !== 'function') {
    refuse('schema', 'a Standard Schema validator, such as z.object({ ... })')
  }
  if (previousNames && !Array.isArray(previousNames)) refuse('previousNames', 'an array of keys')
  // What `syncTabs` returns takes arguments; `syncTabs` itself, left uncalled, takes none.
  if (sync && (typeof sync !== 'function' || !sync.length))
    refuse('sync', 'what syncTabs() returns', ' Call it: sync: syncTabs().')
}

/** Throws unless `createJSONStorage` was given a function. */
export function checkGetStorage(getStorage: unknown): void {
  if (typeof getStorage === 'function') return
  throw new TypeError(
    `[stapel/persist] createJSONStorage() needs a function that returns the storage, but got ${describe(getStorage)}. Write createJSONStorage(() => localStorage).`,
  )
}

/** Says that a browser has no storage. On a server that is expected. */
export function warnNoStorage({ name, storage }: PersistOptions<unknown>): void {
  if (storage || typeof window === 'undefined') return
  console.warn(
    `[stapel/persist] ${storeLabel(name)} has no storage, or the browser blocks it. The store works in memory and nothing is saved.`,
  )
}
