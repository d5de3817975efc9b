import { digest, expectSame } from './check.js'

const WORDS = 'order invoice review draft call plan ship test design budget meeting'.split(' ')
const word = (index) => WORDS[index % WORDS.length]

/** Small objects, about 6,500 to a megabyte of JSON. */
export function makeItems(megabytes) {
  const items = []
  for (let length = 0, index = 0; length < megabytes * 1e6; index++) {
    const item = {
      id: `item-${index}`,
      title: `${word(index)} the ${word(index * 7 + 3)} for week ${index % 52}`,
      done: index % 3 === 0,
      price: ((index * 7919) % 100_000) / 100,
      createdAt: 1_700_000_000_000 + index * 61_000,
      tags: [word(index * 3), word(index * 5 + 1)],
    }
    length += JSON.stringify(item).length + 1
    items.push(item)
  }
  return items
}

/** A hydrated store that saves `items` and `page`, but not `cursor`. */
export async function openStore({ createStore, persist }, storage, name) {
  let store
  await new Promise((resolve, reject) => {
    store = createStore(
      persist(() => ({ items: [], page: 0, cursor: 0 }), {
        name,
        storage,
        partialize: ({ items, page }) => ({ items, page }),
        onRehydrateStorage: () => (_state, error) => (error ? reject(error) : resolve()),
      }),
    )
  })
  return store
}

/** Checks what a new store has read back, and returns its digest. */
export function checkHydrated(store, expected) {
  const text = JSON.stringify(store.getState())
  expectSame('The stored data', text, JSON.stringify({ ...expected, cursor: 0 }))
  return digest(text)
}
