import { useEffect } from 'react'
import { useField, useStore } from 'stapel'
import { filterStore, history, useBoard } from './store'

export function Toolbar() {
  const done = useBoard((state) => state.cards.doneCount)
  const total = useBoard((state) => state.cards.items.length)
  const { theme, toggle } = useBoard((state) => state.look)
  const { canUndo, canRedo } = useStore(history)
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
