import { proxy, useSnapshot } from 'valtio'

// Without this Valtio notifies in a microtask, after `flushSync` has returned.
const SYNC = { sync: true }

// Each component takes a snapshot of its own object: one of the root would copy all the rows.
export default function createApp(rows) {
  const state = proxy({ rows, counter: { value: 0 } })
  return {
    Row: ({ id }) => <li>{useSnapshot(state.rows[id], SYNC).value}</li>,
    Counter: () => <p>{useSnapshot(state.counter, SYNC).value}</p>,
    setRow: (key, value) => (state.rows[key].value = value),
    setCounter: (value) => (state.counter.value = value),
  }
}
