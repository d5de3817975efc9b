import { createRoot } from 'react-dom/client'
import { create, createStore, createStoreContext, useField, useStore, useTracked } from 'zustand'
import { tracked } from 'zustand/middleware'
import { useShallow } from 'zustand/shallow'

const counter = createStore(tracked(() => ({ count: 0, other: 0 })))
const useCounter = create(counter)
const word = createStore(() => 'a')
const { Provider, useStore: useLocal, useStoreApi } = createStoreContext(() => counter)

function Keyed() {
  const [count, setCount, reset] = useField(counter, 'count')
  return (
    <>
      <button id="keyed" onClick={() => setCount((previous) => previous + 1)}>
        {count}
      </button>
      <button id="reset" onClick={reset} />
    </>
  )
}

function Whole() {
  const [text, setText] = useField(word)
  return (
    <button id="whole" onClick={() => setText(`${text}a`)}>
      {text}
    </button>
  )
}

function FromHook() {
  const [count] = useField(useCounter, 'count')
  return <p id="from-hook">{count}</p>
}

function FromContext() {
  const [count] = useField(useStoreApi(), 'count')
  const selected = useLocal((state) => state.count)
  return <p id="from-context">{count + selected}</p>
}

function Selected() {
  const plain = useStore(counter, (state) => state.count)
  const { count } = useCounter(useShallow((state) => ({ count: state.count })))
  return <p id="selected">{plain + count}</p>
}

function Tracked() {
  const state = useTracked(counter)
  return <p id="tracked">{state.count}</p>
}

createRoot(document.getElementById('root')!).render(
  <Provider>
    <Keyed />
    <Whole />
    <FromHook />
    <FromContext />
    <Selected />
    <Tracked />
  </Provider>,
)
