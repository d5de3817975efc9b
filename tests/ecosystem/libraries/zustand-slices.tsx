import { create } from 'zustand'
import { devtools, logger, persist, tracked, undoable } from 'zustand/middleware'
import { createSlice, withActions, withSlices } from 'zustand-slices'
import { createSliceWithImmer } from 'zustand-slices/immer'
import { render, sink, type Same } from './shared'

export { logged } from './shared'

const count = createSlice({
  name: 'count',
  value: 0,
  actions: { add: (amount: number) => (previous) => previous + amount },
})

const notes = createSliceWithImmer({
  name: 'notes',
  value: { list: [] as string[] },
  actions: { note: (text: string) => (draft) => void draft.list.push(text) },
})

const config = withActions(withSlices(count, notes), {
  addAndNote: (amount: number) => (state) => {
    state.add(amount)
    state.note(`added ${amount}`)
  },
})

export const useApp = create(
  devtools(persist(undoable(logger(tracked(config), { sink })), { name: 'app' })),
)

function View() {
  return <p id="app">{useApp((state) => `${state.count}: ${state.notes.list.join()}`)}</p>
}

render(<View />)

export const typed: Same<ReturnType<typeof useApp.getState>['add'], (amount: number) => void> = true
