import { useEffect, useState } from 'react'

// No store: each component holds its own value, and an update calls its setter.
export default function createApp(rows) {
  const setters = new Map()
  function useOwnState(key, initial) {
    const [value, setValue] = useState(initial)
    useEffect(() => void setters.set(key, setValue), [key])
    return value
  }
  return {
    Row: ({ id }) => <li>{useOwnState(id, rows[id].value)}</li>,
    Counter: () => <p>{useOwnState('counter', 0)}</p>,
    setRow: (key, value) => setters.get(key)(value),
    setCounter: (value) => setters.get('counter')(value),
  }
}
