// Prints the size tables of docs/performance.md.
import { shippedBytes } from '../tests/support/size.mjs'
import { BENCH } from './harness/bundle.mjs'

const SHARED = [
  ['/vanilla', 'createStore'],
  ['', 'create'],
  ['/middleware', 'persist, createJSONStorage'],
  ['/middleware', 'devtools'],
  ['/middleware/immer', 'immer'],
]
const OWN = [
  ['/middleware', 'logger'],
  ['/middleware', 'undoable'],
  ['/middleware', 'tracked'],
  ['/middleware', 'computed'],
  ['/slices', 'slice, slices, task'],
  ['/collection', 'collection'],
  ['/storage', 'indexedDBStorage'],
  ['/storage', 'syncTabs'],
]
const PEERS = {
  Jotai: { jotai: 'atom, useAtom' },
  Valtio: { valtio: 'proxy, useSnapshot' },
  'Redux Toolkit': {
    '@reduxjs/toolkit': 'configureStore, createSlice',
    'react-redux': 'Provider, useSelector, useDispatch',
  },
}

const size = (...args) => shippedBytes(...args).toLocaleString('en')
const print = (...cells) => console.log(`| ${cells.join(' | ')} |`)

print('Import', 'From', 'Stapel', 'Zustand')
print('---', '---', '--:', '--:')
for (const row of [...SHARED, ...OWN]) {
  const [subpath, names] = row
  const sizeIn = (library) => size({ [library + subpath]: names }, `${BENCH}/..`, ['immer'])
  print(
    `\`${names}\``,
    `\`stapel${subpath}\``,
    sizeIn('stapel'),
    SHARED.includes(row) ? sizeIn('zustand') : '',
  )
}

console.log()
print('Library', 'Import', 'Bytes')
print('---', '---', '--:')
for (const [library, imports] of Object.entries(PEERS)) {
  print(library, `\`${Object.values(imports).join(', ')}\``, size(imports, BENCH))
}
