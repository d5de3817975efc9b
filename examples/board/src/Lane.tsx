import { COLUMNS, type Card, type Column } from './cards'
import { useBoard } from './store'

export function Lane({ column }: { column: Column }) {
  const cards = useBoard((state) => state.cards.matching(column, state.filter.text))

  return (
    <section aria-label={column}>
      <h2>
        {column} <span>{cards.length}</span>
      </h2>
      <ul>
        {cards.map((card) => (
          <CardItem key={card.id} card={card} />
        ))}
      </ul>
    </section>
  )
}

function CardItem({ card: { id, title, column } }: { card: Card }) {
  const move = useBoard((state) => state.cards.move)
  const remove = useBoard((state) => state.cards.remove)
  const before = COLUMNS[COLUMNS.indexOf(column) - 1]
  const after = COLUMNS[COLUMNS.indexOf(column) + 1]

  return (
    <li>
      <span>{title}</span>
      {before && (
        <button aria-label={`Move ${title} to ${before}`} onClick={() => move(id, before)}>
          ←
        </button>
      )}
      {after && (
        <button aria-label={`Move ${title} to ${after}`} onClick={() => move(id, after)}>
          →
        </button>
      )}
      <button aria-label={`Delete ${title}`} onClick={() => remove(id)}>
        ×
      </button>
    </li>
  )
}
