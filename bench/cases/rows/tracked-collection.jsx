import { create } from 'stapel'
import { collection } from 'stapel/collection'
import { tracked } from 'stapel/middleware'

export const collecting = (rows) => (set) => ({
  rows,
  counter: 0,
  setRow: (key, value) =>
    set((state) => ({ rows: state.rows.with(key, { ...state.rows.get(key), value }) })),
  setCounter: (counter) => set({ counter }),
})

export function appOf(useStore) {
  const { setRow, setCounter } = useStore.getState()
  return {
    Row: ({ id }) => <li>{useStore((state) => state.rows.get(id).value)}</li>,
    Counter: () => <p>{useStore((state) => state.counter)}</p>,
    setRow,
    setCounter,
  }
}

export default (rows) => appOf(create(tracked(collecting(collection(Object.entries(rows))))))
