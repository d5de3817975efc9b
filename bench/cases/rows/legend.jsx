import { observable } from '@legendapp/state'
import { useSelector } from '@legendapp/state/react'

export default function createApp(rows) {
  const state$ = observable({ rows, counter: 0 })
  return {
    Row: ({ id }) => <li>{useSelector(state$.rows[id].value)}</li>,
    Counter: () => <p>{useSelector(state$.counter)}</p>,
    setRow: (key, value) => state$.rows[key].value.set(value),
    setCounter: (value) => state$.counter.set(value),
  }
}
