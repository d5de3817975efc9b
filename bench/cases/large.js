// A store with many rows and no React, for what middleware does with them.
import { makeRow, shapes } from './shapes.js'

/** The rows, in an array or a collection, and how to read and change one by its index. */
export function largeRows({ collection }, variant, size) {
  const rows = Array.from({ length: size }, (_, index) => makeRow(index))
  if (variant !== 'collection') {
    return { rows, valueAt: (all, index) => all[index].value, withValue: shapes.array.withValue }
  }
  const ids = rows.map(({ id }) => id)
  return {
    rows: collection(rows.map((row) => [row.id, row])),
    valueAt: (all, index) => all.get(ids[index]).value,
    withValue: (all, index, value) => all.with(ids[index], { ...all.get(ids[index]), value }),
  }
}
