export const makeRow = (index) => ({ id: `row-${index}`, label: `Row ${index}`, value: 0 })

const recordBy = (keyOf) => ({
  create(size) {
    const list = Array.from({ length: size }, (_, index) => makeRow(index))
    const keys = list.map(keyOf)
    return { keys, rows: Object.fromEntries(list.map((row, index) => [keys[index], row])) }
  },
  withValue: (rows, key, value) => ({ ...rows, [key]: { ...rows[key], value } }),
})

/** The ways to hold rows: `rows[key]` is a row in each, and `withValue` is the user's copy. */
export const shapes = {
  array: {
    create(size) {
      const keys = Array.from({ length: size }, (_, index) => index)
      return { keys, rows: keys.map(makeRow) }
    },
    withValue(rows, key, value) {
      const next = rows.slice()
      next[key] = { ...rows[key], value }
      return next
    },
  },
  record: recordBy((row) => row.id),
  // V8 keeps integer keys in an array, and copies them far faster than string keys.
  numbered: recordBy((_row, index) => index + 1),
}
