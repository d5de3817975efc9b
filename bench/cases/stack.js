import { digest, expectSame } from './check.js'
import { indexAt, mount, screenOf, setRow } from './list.jsx'
import { timeUpdates } from './measure.js'
import { shapes } from './shapes.js'
import { watchTransactions } from './storages.js'

/**
 * One of `size` mounted rows changes, timed until it is on screen and in IndexedDB. Besides what
 * rows.js asks for, `createApp` gives `readBack()`, and `flush()` if the library has one. It resolves
 * once its rows are stored, for which it may wait on `stored()`.
 */
export async function run(createApp, { size, milliseconds }) {
  const { stored, idle } = watchTransactions()
  const app = await mount(
    (rows, shape) => createApp(rows, shape, { stored, idle }),
    shapes.record,
    size,
  )
  const saved = app.flush ?? stored
  await idle()

  // Each batch puts its rows back, so the stored rows are the same however many batches there were.
  let walked = 0
  async function changeAndRestore(count) {
    for (const value of [1, 0]) {
      for (let i = 0; i < count; i++) {
        setRow(app, walked + i, value)
        await saved()
      }
    }
    walked += count
    return count * 2
  }
  const row = await timeUpdates(changeAndRestore, milliseconds, size)

  setRow(app, 1, 7)
  await saved()
  const expected = app.keys.map((_, index) => (index === indexAt(app, 1) ? 7 : 0)).join()
  expectSame('The screen', screenOf(app.container), `0,${expected}`)
  const rowAt = await app.readBack()
  expectSame('The stored data', app.keys.map((key) => rowAt(key)?.value).join(), expected)
  return { metrics: { row }, outcome: await digest(expected) }
}
