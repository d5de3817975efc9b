import { configureStore, createSlice } from '@reduxjs/toolkit'
import { Provider, useSelector } from 'react-redux'

export default function createApp(initialRows) {
  const rows = createSlice({
    name: 'rows',
    initialState: initialRows,
    reducers: {
      changed(state, { payload }) {
        state[payload.key].value = payload.value
      },
    },
  })
  const counter = createSlice({
    name: 'counter',
    initialState: 0,
    reducers: { changed: (_state, { payload }) => payload },
  })
  const store = configureStore({ reducer: { rows: rows.reducer, counter: counter.reducer } })
  return {
    Provider: ({ children }) => <Provider store={store}>{children}</Provider>,
    Row: ({ id }) => <li>{useSelector((state) => state.rows[id].value)}</li>,
    Counter: () => <p>{useSelector((state) => state.counter)}</p>,
    setRow: (key, value) => store.dispatch(rows.actions.changed({ key, value })),
    setCounter: (value) => store.dispatch(counter.actions.changed(value)),
  }
}
