// One program for Zustand and Stapel: only the imports differ.

export const copying = (rows, shape) => (set) => ({
  rows,
  counter: 0,
  setRow: (key, value) => set((state) => ({ rows: shape.withValue(state.rows, key, value) })),
  setCounter: (counter) => set({ counter }),
})

export const drafting = (rows) => (set) => ({
  rows,
  counter: 0,
  setRow: (key, value) =>
    set((state) => {
      state.rows[key].value = value
    }),
  setCounter: (counter) =>
    set((state) => {
      state.counter = counter
    }),
})

export function appOf(useStore) {
  const { setRow, setCounter } = useStore.getState()
  return {
    Row: ({ id }) => <li>{useStore((state) => state.rows[id].value)}</li>,
    Counter: () => <p>{useStore((state) => state.counter)}</p>,
    setRow,
    setCounter,
  }
}
