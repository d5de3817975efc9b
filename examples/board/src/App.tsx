import { COLUMNS } from './cards'
import { Lane } from './Lane'
import { NewCard } from './NewCard'
import { Toolbar } from './Toolbar'

export default function App() {
  return (
    <>
      <Toolbar />
      <NewCard />
      <main>
        {COLUMNS.map((column) => (
          <Lane key={column} column={column} />
        ))}
      </main>
    </>
  )
}
