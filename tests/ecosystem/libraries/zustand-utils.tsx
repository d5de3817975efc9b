import { useState } from 'react'
import { create } from 'zustand'
import { logger, persist, tracked } from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { createContext, createStoreUpdater, optionalDevtools } from 'zustand-utils'
import { render, sink, type Same } from './shared'

export { logged } from './shared'

interface Counter {
  count: number
  step: number
  inc: () => void
}

const createCounter = (name: string) =>
  create<Counter>()(
    optionalDevtools(name === 'left')(
      persist(
        logger(
          tracked(
            immer((set) => ({
              count: 0,
              step: 1,
              inc: () => set((draft) => void (draft.count += draft.step)),
            })),
          ),
          { sink },
        ),
        { name },
      ),
    ),
  )

const { Provider, useStore, useStoreApi } = createContext<ReturnType<typeof createCounter>>()

function Button({ id, step }: { id: string; step: number }) {
  const useStoreUpdater = createStoreUpdater(useStoreApi())
  useStoreUpdater('step', step)
  const shown = useStore((state) => ({ count: state.count, step: state.step, inc: state.inc }))
  return <button id={id} onClick={shown.inc}>{`${shown.count} +${shown.step}`}</button>
}

function App() {
  const [step, setStep] = useState(1)
  return (
    <>
      <button id="faster" onClick={() => setStep(5)} />
      {['left', 'right'].map((name) => (
        <Provider key={name} createStore={() => createCounter(name)}>
          <Button id={name} step={step} />
        </Provider>
      ))}
    </>
  )
}

render(<App />)

export const typed: Same<ReturnType<ReturnType<typeof useStoreApi>['getState']>, Counter> = true
