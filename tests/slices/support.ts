import { createJSONStorage } from 'stapel/middleware'
import { slice, task } from 'stapel/slices'
import { createMemoryStorage } from 'stapel/testing'
import { vi } from 'vitest'

export const cart = slice({ prices: [], note: '' })
  .derive({ total: (s) => s.prices.reduce((sum, price) => sum + price, 0) })
  .actions((set) => ({
    add: (price) => set((s) => ({ prices: [...s.prices, price] })),
    async addLater(price) {
      await null
      set((s) => ({ prices: [...s.prices, price] }))
    },
  }))
  .reducers({ write: (_s, note) => ({ note }) })

/** A task that yields whatever promise it is run with. */
export const search = task((outcome) => outcome)

export const never = new Promise(() => {})

/** Persist options on a storage that holds `state`, and answers later if given a `delay`. */
export function disk(state, delay) {
  const items = state === undefined ? {} : { app: JSON.stringify({ state, version: 0 }) }
  const memory = createMemoryStorage({ items, delay })
  return {
    memory,
    options: { name: 'app', storage: createJSONStorage(() => memory) },
    saved: () => JSON.parse(memory.items.get('app')).state,
  }
}

/** Stands in for the DevTools extension, and notes what it is sent. */
export function monitor() {
  const entries = []
  let listener
  const connection = {
    init() {},
    send: (action, state) => action && entries.push({ type: action.type, state }),
    subscribe: (given) => ((listener = given), () => {}),
    unsubscribe() {},
  }
  vi.stubGlobal('window', { __REDUX_DEVTOOLS_EXTENSION__: { connect: () => connection } })
  return {
    types: () => entries.map(({ type }) => type),
    jump: (index) =>
      listener({
        type: 'DISPATCH',
        payload: { type: 'JUMP_TO_ACTION', actionId: index + 1 },
        state: JSON.stringify(entries[index].state),
      }),
  }
}
