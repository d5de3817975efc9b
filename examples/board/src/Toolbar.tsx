import { useEffect } from 'react'
import { useField, usePersistStatus, useStore } from 'stapel'
import { cardsStore, filterStore, history, useBoard } from './store'

const SAVING = { saved: 'Saved', pending: 'Saving…', error: 'Not saved' }

export function Toolbar() {
  const done = useBoard((state) => state.cards.doneCount)
  const total = useBoard((state) => state.cards.items.length)
  const { theme, toggle } = useBoard((state) => state.look)
  const { canUndo, canRedo } = useStore(history)
  const { saving } = usePersistStatus(cardsStore)
  const [text, setText] = useField(filterStore, 'text')

  useEffect(() => {
    document.documentElement.dataset.theme = theme
  }, [theme])

  return (
    <header>
      <h1>Board</h1>
      <p>
        {done} of {total} done
      </p>
      <output className={saving}>{SAVING[saving]}</output>
      <input
        type="search"
        aria-label="Filter"
        placeholder="Filter"
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <button disabled={!canUndo} onClick={history.undo}>
        Undo
      </button>
      <button disabled={!canRedo} onClick={history.redo}>
        Redo
      </button>
      <button onClick={() => toggle()}>{theme === 'light' ? 'Dark' : 'Light'} theme</button>
    </header>
  )
}
