import { expectSame } from './check.js'
import { largeRows } from './large.js'
import { liveHeap } from './measure.js'

const STEPS = 100

/** The heap that 100 steps of undo hold, each of which changed one row. */
export async function run(library, { variant, size }) {
  const { rows, valueAt, withValue } = largeRows(library, variant, size)
  const store = library.createStore(library.undoable(() => ({ rows }), { limit: STEPS }))
  const indexes = Array.from({ length: STEPS }, (_, step) => Math.floor((step * size) / STEPS))
  const values = () => indexes.map((index) => valueAt(store.getState().rows, index)).join('')

  const before = liveHeap()
  for (const index of indexes)
    store.setState((state) => ({ rows: withValue(state.rows, index, 1) }))
  const heap = liveHeap() - before

  expectSame('The state', values(), '1'.repeat(STEPS))
  for (let step = 0; step < STEPS; step++) store.history.undo()
  expectSame('The state after undo', values(), '0'.repeat(STEPS))
  return { metrics: { heap } }
}
