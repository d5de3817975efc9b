import * as Y from 'yjs'
import { create } from 'zustand'
import { devtools, logger, persist, tracked } from 'zustand/middleware'
import yjs from 'zustand-middleware-yjs'
import { render, sink, type Same } from './shared'

export { logged } from './shared'

interface List {
  title: string
  items: string[]
  rename: (title: string) => void
  add: (item: string) => void
}

const config = (set: (update: (state: List) => Partial<List>) => void): List => ({
  title: '',
  items: [],
  rename: (title) => set(() => ({ title })),
  add: (item) => set((state) => ({ items: [...state.items, item] })),
})

const [docA, docB] = [new Y.Doc(), new Y.Doc()]

// One peer has the bridge outside Stapel's middleware, and the other inside.
export const useA = create<List>()(
  yjs(docA, 'list', devtools(persist(tracked(config), { name: 'a' }))),
)
export const useB = create<List>()(
  tracked(logger(persist(yjs(docB, 'list', config), { name: 'b' }), { sink })),
)

/** Exchanges what each peer did while they were apart. */
export function sync() {
  Y.applyUpdate(docB, Y.encodeStateAsUpdate(docA))
  Y.applyUpdate(docA, Y.encodeStateAsUpdate(docB))
}

const summary = ({ title, items }: List) => `${title}: ${[...items].sort().join()}`

function View() {
  return (
    <>
      <p id="a">{useA(summary)}</p>
      <p id="b">{useB(summary)}</p>
    </>
  )
}

render(<View />)

export const typed: Same<ReturnType<typeof useA.persist.hasHydrated>, boolean> = true
