import { create, hotReload } from 'stapel'
import { createJSONStorage, devtools, logger, persist, syncTabs, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slice, slices } from 'stapel/slices'
import { cards } from './cards'

const filter = slice({ text: '' })

const look = slice({ theme: 'light' as 'light' | 'dark' }).reducers({
  toggle: (state) => ({ theme: state.theme === 'light' ? 'dark' : 'light' }),
})

const board = slices({
  cards: persist(cards, { name: 'board-cards', sync: syncTabs() }),
  look: persist(look, { name: 'board-look', sync: syncTabs() }),
  filter: persist(filter, {
    name: 'board-filter',
    storage: createJSONStorage(() => sessionStorage),
  }),
})

export const useBoard = create(
  devtools(logger(immer(undoable(board, { partialize: ({ cards }) => ({ cards }) }))), {
    name: 'Board',
  }),
)
hotReload(useBoard, import.meta.hot)

export const { history } = useBoard
export const { cards: cardsStore, filter: filterStore } = useBoard.slices
