import { temporal } from 'zundo'
import { create, useStore } from 'zustand'
import { devtools, logger, persist, tracked } from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { render, sink, type Same } from './shared'

export { logged } from './shared'

interface Counter {
  count: number
  inc: () => void
}

const outermost = () =>
  create<Counter>()(
    temporal(
      devtools(
        persist(
          logger(
            tracked(immer((set) => ({ count: 0, inc: () => set((draft) => void draft.count++) }))),
            { sink },
          ),
          { name: 'counter' },
        ),
      ),
    ),
  )

const innermost = () =>
  create<Counter>()(
    tracked(
      devtools(
        logger(
          persist(
            immer(
              temporal((set) => ({ count: 0, inc: () => set((draft) => void draft.count++) }), {
                // The steps are themselves a store, which survives a reload too.
                wrapTemporal: (config) => persist(config, { name: 'steps' }),
              }),
            ),
            { name: 'counter' },
          ),
          { sink },
        ),
      ),
    ),
  )

export function start(place: 'outermost' | 'innermost') {
  const useCounter = { outermost, innermost }[place]()

  function View() {
    const count = useCounter((state) => state.count)
    const steps = useStore(useCounter.temporal, (state) => state.pastStates.length)
    return <p id="count">{`${count} after ${steps}`}</p>
  }

  render(<View />)
  return useCounter
}

type Past = ReturnType<ReturnType<typeof start>['temporal']['getState']>['pastStates']
export const typed: Same<Past, Partial<Counter>[]> = true
