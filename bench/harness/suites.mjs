/** What the report calls each library. */
export const LABELS = {
  zustand: 'Zustand',
  control: 'Zustand again (control)',
  stapel: 'Stapel',
  tracked: 'Stapel tracked',
  'zustand-immer': 'Zustand + immer',
  'tracked-immer': 'Stapel tracked + immer',
  jotai: 'Jotai',
  valtio: 'Valtio',
  redux: 'Redux Toolkit',
  legend: 'Legend-State',
  floor: 'useState (floor)',
  copy: 'The copy alone',
}

const PAIR = ['zustand', 'control', 'stapel']

const rows = {
  file: 'rows.jsx',
  folder: 'rows',
  dom: true,
  unit: 'rows',
  variants: ['array', 'record', 'numbered'],
  metrics: { row: 'One row', unrelated: 'Unrelated key', mount: 'Mount', heap: 'Heap' },
}
const stores = { folder: 'stores', libraries: PAIR }

/** `file` and `folder` are under `cases/`. The best round counts, so every library gets as many. */
export const SUITES = {
  rows: {
    ...rows,
    title: 'Rows in Node',
    host: 'node',
    libraries: Object.keys(LABELS),
    sizes: [1000, 10_000, 100_000],
    rounds({ size, variant }) {
      if (size === 10_000) return variant === 'array' ? 7 : 4
      if (variant === 'numbered') return 0
      return size < 10_000 ? 3 : 2
    },
  },
  chromium: {
    ...rows,
    title: 'Rows in Chromium',
    host: 'chromium',
    libraries: [...PAIR, 'tracked', 'jotai', 'floor', 'copy'],
    sizes: [10_000],
    rounds: () => 7,
  },
  set: {
    ...stores,
    title: 'A store without React',
    file: 'set.js',
    host: 'node',
    variants: ['bare', 'immer'],
    metrics: { set: 'One set' },
    rounds: () => 15,
  },
  persist: {
    ...stores,
    title: 'Persisted updates in Chromium',
    file: 'persist.js',
    host: 'chromium',
    unit: 'MB',
    variants: ['localStorage', 'IndexedDB'],
    sizes: [1],
    metrics: { unsaved: 'Key that is not persisted', saved: 'Small persisted key' },
    rounds: () => 7,
  },
  load: {
    ...stores,
    title: 'First write and hydration in Chromium',
    file: 'load.js',
    host: 'chromium',
    unit: 'MB',
    variants: ['memory', 'localStorage', 'IndexedDB'],
    sizes: [1, 10],
    metrics: { write: 'First write', hydrate: 'Hydration' },
    rounds: () => 9,
  },
}

/** The size in words, and the variant. */
export function describe({ suite, variant, size }) {
  return size ? `${size.toLocaleString('en')} ${SUITES[suite].unit}, ${variant}` : variant
}
