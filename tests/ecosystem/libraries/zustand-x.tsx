import { logger, tracked, undoable } from 'zustand/middleware'
import { createStore, useStoreState, useStoreValue, useTracked } from 'zustand-x'
import { render, sink, type Same } from './shared'

export { logged } from './shared'

const initial = { owner: 'ada', stars: 0, tags: [] as string[] }

// The options switch on Stapel's devtools and persist, and the library's own immer middleware.
export const repo = createStore(
  undoable(
    logger(
      tracked(() => initial),
      { sink },
    ),
  ),
  { name: 'repo', devtools: true, persist: true, immer: true },
)
  .extendSelectors(({ get }) => ({ score: (weight: number) => get('stars') * weight }))
  .extendActions(({ set }) => ({
    tag: (text: string) => set('state', (draft) => void draft.tags?.push(text)),
  }))

function Stars() {
  const [stars, setStars] = useStoreState(repo, 'stars')
  return (
    <button id="stars" onClick={() => setStars(stars + 1)}>
      {stars}
    </button>
  )
}

const Score = () => <p id="score">{useStoreValue(repo, 'score', 10)}</p>
const Tags = () => <p id="tags">{useTracked(repo, 'tags').join()}</p>

render(
  <>
    <Stars />
    <Score />
    <Tags />
  </>,
)

export const values = [repo.get('stars'), repo.store.persist.hasHydrated()] as const
export const typed: Same<typeof values, readonly [number, boolean]> = true
export const undo = () => repo.store.history.undo()
