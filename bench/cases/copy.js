import { repeating, timeUpdates } from './measure.js'
import { shapes } from './shapes.js'

/** What an immutable update of one row costs before any store hears of it. */
export async function run(_library, { variant, size, milliseconds }) {
  const shape = shapes[variant]
  const { keys, rows: initial } = shape.create(size)
  let rows = initial
  const update = (serial) => (rows = shape.withValue(rows, keys[serial % size], serial))
  return { metrics: { row: await timeUpdates(repeating(update), milliseconds) } }
}
