import { useState } from 'react'
import { useBoard } from './store'

export function NewCard() {
  const add = useBoard((state) => state.cards.add)
  const [title, setTitle] = useState('')

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault()
        add(title.trim())
        setTitle('')
      }}
    >
      <input
        aria-label="New card"
        placeholder="What needs doing?"
        value={title}
        onChange={(event) => setTitle(event.target.value)}
      />
      <button disabled={!title.trim()}>Add card</button>
    </form>
  )
}
