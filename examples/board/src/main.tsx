import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { COLUMNS } from './cards'
import { Lane } from './Lane'
import { NewCard } from './NewCard'
import { Toolbar } from './Toolbar'

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Toolbar />
    <NewCard />
    <main>
      {COLUMNS.map((column) => (
        <Lane key={column} column={column} />
      ))}
    </main>
  </StrictMode>,
)
