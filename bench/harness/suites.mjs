import { RELEASE } from '../../tests/support/release.mjs'

/** What the report calls each library. */
export const LABELS = {
  zustand: 'Zustand',
  control: 'Zustand again (control)',
  stapel: 'Stapel',
  release: `Release ${RELEASE}`,
  tracked: 'Stapel tracked',
  'release-tracked': `Release ${RELEASE} tracked`,
  'tracked-collection': 'Stapel tracked + collection',
  'zustand-immer': 'Zustand + immer',
  'tracked-immer': 'Stapel tracked + immer',
  jotai: 'Jotai',
  valtio: 'Valtio',
  redux: 'Redux Toolkit',
  legend: 'Legend-State',
  floor: 'useState (floor)',
  copy: 'The copy alone',
}

const STORES = ['zustand', 'stapel', 'release']
const ARRAY = [...STORES, 'tracked', 'release-tracked', 'jotai', 'floor']
const PEERS = ['tracked-immer', 'valtio', 'redux', 'legend']
const RECORD = ['tracked-collection', 'jotai']
const MAX_LOCAL_STORAGE_MB = 5

/** A table of the default run for each variant at each size. */
const tables = (variants, sizes, rounds, libraries, more) =>
  sizes.flatMap((size) => variants.map((variant) => ({ variant, size, rounds, libraries, more })))

/** More rounds for the libraries that a target compares. */
const roundsFor = (libraries, rounds) => Object.fromEntries(libraries.map((name) => [name, rounds]))
const arrayRounds = {
  ...roundsFor(['stapel', 'release', 'release-tracked'], 4),
  ...roundsFor(['tracked', 'jotai'], 7),
}

const rows = {
  takesTurns: true,
  file: 'rows.js',
  folder: 'rows',
  dom: true,
  unit: 'rows',
  baseline: 'jotai',
  libraries: Object.keys(LABELS),
  variants: ['array', 'record', 'numbered'],
  metrics: { row: 'One row', unrelated: 'Unrelated key', mount: 'Mount', heap: 'Heap' },
  can: ({ library, variant }) => library !== 'tracked-collection' || variant === 'record',
}
const recordTables = [
  ...tables(['record'], [10_000], 2, ['zustand', 'tracked', ...RECORD], roundsFor(RECORD, 5)),
  ...tables(['record'], [100_000], 3, RECORD),
]

const stores = { folder: 'stores', baseline: 'zustand', libraries: [...STORES, 'control'] }
const saved = {
  ...stores,
  takesTurns: true,
  // The browser takes a write in after `setItem` has returned, and gives no sign when it has.
  restAfterTurn: { localStorage: 25 },
  host: 'chromium',
  unit: 'MB',
  can: ({ variant, size }) => variant !== 'localStorage' || size <= MAX_LOCAL_STORAGE_MB,
}
const savedRounds = roundsFor(['stapel', 'release'], 4)
const undo = {
  folder: 'stores',
  host: 'node',
  unit: 'rows',
  baseline: 'release',
  libraries: ['stapel', 'release'],
  variants: ['array', 'collection'],
  can: ({ library, variant }) => library === 'stapel' || variant === 'array',
}
const undoHeap = {
  ...undo,
  file: 'undo-heap.js',
  metrics: { heap: 'Heap for 100 steps' },
  tables: tables(undo.variants, [100_000], 1),
}
const development = { ...stores, host: 'node', unit: 'rows', mode: 'development' }

/**
 * `file` and `folder` are under `cases/`. Ratios are to `baseline`. `libraries` and `variants` are
 * what the options may ask for, less the cases that `can` rules out. `tables` is the default run. In a
 * suite that `takesTurns`, the runs of a round are all alive at once and alternate in short samples.
 * One that waits for a storage passes the turn only when that has no work left, or after the
 * milliseconds in `restAfterTurn`.
 */
export const SUITES = {
  rows: {
    ...rows,
    title: 'Rows in Node',
    host: 'node',
    tables: [...tables(['array'], [10_000], 2, [...ARRAY, ...PEERS], arrayRounds), ...recordTables],
  },
  chromium: {
    ...rows,
    title: 'Rows in Chromium',
    host: 'chromium',
    tables: [...tables(['array'], [10_000], 2, ARRAY, arrayRounds), ...recordTables],
  },
  stack: {
    title: 'One row to the screen and IndexedDB, in Chromium',
    file: 'stack.js',
    folder: 'stack',
    host: 'chromium',
    unit: 'rows',
    baseline: 'legend',
    libraries: ['zustand', 'stapel', 'legend'],
    variants: ['saved'],
    metrics: { row: 'One row' },
    tables: [...tables(['saved'], [1000], 3), ...tables(['saved'], [100_000], 2)],
  },
  tabs: {
    title: 'Two tabs take turns on IndexedDB, in Chromium',
    file: 'tabs.js',
    folder: 'stores',
    host: 'chromium',
    unit: 'rows',
    libraries: ['stapel'],
    variants: ['merged', 'synced'],
    metrics: { row: 'One row' },
    tables: tables(['merged', 'synced'], [1000, 100_000], 2),
  },
  written: {
    ...stores,
    title: 'Bytes written to IndexedDB',
    file: 'written.js',
    host: 'chromium',
    unit: 'rows',
    variants: ['array', 'record', 'Map', 'collection'],
    metrics: { whole: 'All rows', edit: 'Edit', insertion: 'Insertion', removal: 'Removal' },
    // JSON has no Map, and the release no collection.
    can: ({ library, variant }) =>
      library === 'stapel' ||
      (variant !== 'collection' && (variant !== 'Map' || library === 'release')),
    tables: tables(['array', 'record', 'Map', 'collection'], [10_000], 1, STORES),
  },
  undo: { ...undoHeap, title: 'Undo steps in Node' },
  'undo-chromium': { ...undoHeap, title: 'Undo steps in Chromium', host: 'chromium' },
  foreign: {
    ...undo,
    title: 'Undo after a change from elsewhere',
    file: 'undo-foreign.js',
    metrics: { undo: 'One undo' },
    // At 100,000 rows the release takes many seconds for each.
    baseline: undefined,
    tables: [
      ...tables(undo.variants, [10_000], 3),
      ...tables(undo.variants, [100_000], 3, ['stapel']),
    ],
  },
  devtools: {
    ...development,
    title: 'devtools, in development',
    file: 'devtools.js',
    variants: ['hidden', 'shown'],
    metrics: { unrelated: 'Unrelated key', row: 'One row' },
    tables: [
      ...tables(['hidden', 'shown'], [1000], 3, ['stapel']),
      ...tables(['hidden', 'shown'], [100_000], 2, STORES),
    ],
  },
  immer: {
    ...development,
    title: 'immer, in development',
    file: 'immer.js',
    variants: ['dated'],
    metrics: { set: 'One set' },
    tables: tables(['dated'], [100_000], 3, STORES),
  },
  set: {
    ...stores,
    title: 'A store without React',
    file: 'set.js',
    takesTurns: true,
    host: 'node',
    variants: ['bare', 'immer'],
    metrics: { set: 'One set' },
    tables: [...tables(['bare'], [undefined], 7), ...tables(['immer'], [undefined], 3, STORES)],
  },
  persist: {
    ...saved,
    title: 'Persisted updates in Chromium',
    file: 'persist.js',
    variants: ['localStorage', 'IndexedDB'],
    metrics: { unsaved: 'Key that is not persisted', saved: 'Small persisted key' },
    tables: tables(['localStorage', 'IndexedDB'], [1], 2, STORES, savedRounds),
  },
  load: {
    ...saved,
    title: 'First write and hydration in Chromium',
    file: 'load.js',
    variants: ['memory', 'localStorage', 'IndexedDB'],
    metrics: { write: 'First write', hydrate: 'Hydration' },
    tables: [
      ...tables(['memory', 'localStorage', 'IndexedDB'], [1], 2, STORES, savedRounds),
      ...tables(['IndexedDB'], [10], 3, STORES),
    ],
  },
}

/** The size in words, and the variant. */
export function describe({ suite, variant, size }) {
  return size ? `${size.toLocaleString('en')} ${SUITES[suite].unit}, ${variant}` : variant
}
