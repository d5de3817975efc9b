import { digest, expectSame } from './check.js'
import { indexAt, mount, screenOf, setCounter, setRow } from './list.jsx'
import { liveHeap, passTurn, repeating, timeUpdates, updater } from './measure.js'
import { shapes } from './shapes.js'

const WARM_UP_ROWS = 300

/** Each batch puts its rows back, so the last screen is the same however many batches there were. */
function rowUpdates(app) {
  let walked = 0
  return (count) => {
    for (let i = 0; i < count; i++) setRow(app, walked + i, 1)
    for (let i = 0; i < count; i++) setRow(app, walked + i, 0)
    walked += count
    return count * 2
  }
}

const counterUpdates = (app) => repeating((value) => setCounter(app, value))

/**
 * `createApp(rows, shape)` returns the components `Row`, `Counter` and, if it needs one,
 * `Provider`, and the actions `setRow(key, value)` and `setCounter(value)`.
 */
export async function run(createApp, { variant, size, milliseconds }) {
  const shape = shapes[variant]
  // Stays mounted: if it were freed at a time of the library's choosing, the heap would read low.
  const warmUp = await mount(createApp, shape, WARM_UP_ROWS)
  // A slow library makes too few updates in a long list for V8 to optimise React's code.
  await updater(counterUpdates(warmUp))(milliseconds / 2)
  await updater(rowUpdates(warmUp), WARM_UP_ROWS)(milliseconds / 2)
  passTurn()

  const heapBefore = liveHeap()
  const app = await mount(createApp, shape, size)
  const heap = liveHeap() - heapBefore

  // React allocates a second fiber for each row when it first passes over its group again.
  app.render()
  const changeRows = rowUpdates(app)
  // After a large mount, every library is up to three times slower for some tenths of a second.
  await updater(changeRows, size)(milliseconds * 2.5)
  const row = await timeUpdates(changeRows, milliseconds, size)
  const unrelated = await timeUpdates(counterUpdates(app), milliseconds)

  // Read with no pause, so a library that renders after `flushSync` has returned fails the check.
  const expected = new Array(size).fill(0)
  setCounter(app, -1)
  for (const step of [1, 2]) {
    expected[indexAt(app, step)] = step
    setRow(app, step, step)
  }
  const screen = screenOf(app.container)
  expectSame('The screen', screen, [-1, ...expected].join())
  warmUp.root.unmount()

  return { metrics: { row, unrelated, mount: app.took, heap }, outcome: await digest(screen) }
}
