import { slice } from 'stapel/slices'

export const COLUMNS = ['To do', 'Doing', 'Done'] as const

export type Column = (typeof COLUMNS)[number]

export interface Card {
  id: string
  title: string
  column: Column
}

const items: Card[] = [
  { id: 'tabs', title: 'Open a second tab', column: 'To do' },
  { id: 'undo', title: 'Delete me, then undo', column: 'To do' },
  { id: 'reload', title: 'Move me, then reload', column: 'Doing' },
]

export const cards = slice({ items })
  .derive({
    doneCount: (state) => state.items.filter((card) => card.column === 'Done').length,
    matching: (state, column: Column, text: string) =>
      state.items.filter(
        (card) =>
          card.column === column && card.title.toLowerCase().includes(text.trim().toLowerCase()),
      ),
  })
  .actions((set) => ({
    add(title: string) {
      // Made outside the updater, which DevTools may run again.
      const card: Card = { id: crypto.randomUUID(), title, column: 'To do' }
      set((draft) => {
        draft.items.push(card)
      })
    },
    move(id: string, column: Column) {
      set((draft) => {
        const card = draft.items.find((card) => card.id === id)
        if (card) card.column = column
      })
    },
  }))
  .reducers({
    remove: (state, id: string) => ({ items: state.items.filter((card) => card.id !== id) }),
  })
