import { expectSame } from './check.js'
import { repeating, timeUpdates } from './measure.js'
import { makeRow } from './shapes.js'

/** `draft.n++` beside rows that each hold a Date, which immer does not freeze. */
export async function run({ createStore, immer }, { size, milliseconds }) {
  const rows = Array.from({ length: size }, (_, index) => ({
    ...makeRow(index),
    at: new Date(index),
  }))
  const store = createStore(immer(() => ({ rows, n: 0 })))
  let made = 0
  const update = () => {
    made++
    store.setState((draft) => void draft.n++)
  }
  // The first recipe freezes the rows.
  update()
  const set = await timeUpdates(repeating(update), milliseconds)
  expectSame('The count', String(store.getState().n), String(made))
  return { metrics: { set } }
}
