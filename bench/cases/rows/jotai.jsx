import { atom, createStore, Provider, useAtomValue } from 'jotai'

// An atom for each row, so that an update copies no collection.
export default function createApp(rows) {
  const store = createStore()
  const rowAtoms = Array.isArray(rows)
    ? rows.map((row) => atom(row))
    : Object.fromEntries(Object.entries(rows).map(([key, row]) => [key, atom(row)]))
  const counterAtom = atom(0)
  return {
    Provider: ({ children }) => <Provider store={store}>{children}</Provider>,
    Row: ({ id }) => <li>{useAtomValue(rowAtoms[id]).value}</li>,
    Counter: () => <p>{useAtomValue(counterAtom)}</p>,
    setRow: (key, value) => store.set(rowAtoms[key], (row) => ({ ...row, value })),
    setCounter: (value) => store.set(counterAtom, value),
  }
}
