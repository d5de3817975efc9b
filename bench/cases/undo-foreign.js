import { expectSame } from './check.js'
import { largeRows } from './large.js'
import { median } from './measure.js'

const MIN_SAMPLES = 3
const MAX_SAMPLES = 200

// It stores nothing. A hydration is only the way in for a change that is not the user's own.
const storage = { getItem: () => ({ state: {}, version: 0 }), setItem() {}, removeItem() {} }

/** Undoes an edit of one row, after a hydration has changed another. */
export async function run(library, { variant, size, milliseconds }) {
  const { rows, valueAt, withValue } = largeRows(library, variant, size)
  const [own, foreign] = [size >> 1, size >> 2]
  let serial = 0
  const saving = {
    name: 'bench',
    storage,
    partialize: () => ({}),
    merge: (_stored, state) => ({ rows: withValue(state.rows, foreign, serial) }),
  }
  const store = library.createStore(library.undoable(library.persist(() => ({ rows }), saving)))

  const samples = []
  const deadline = performance.now() + milliseconds
  while (samples.length < (performance.now() < deadline ? MAX_SAMPLES : MIN_SAMPLES)) {
    serial++
    store.setState((state) => ({ rows: withValue(state.rows, own, serial) }))
    await store.persist.rehydrate()

    const start = performance.now()
    store.history.undo()
    samples.push(performance.now() - start)
    const values = [own, foreign].map((index) => valueAt(store.getState().rows, index))
    expectSame('The state after undo', values.join(), `0,${serial}`)
  }
  return { metrics: { undo: median(samples) } }
}
