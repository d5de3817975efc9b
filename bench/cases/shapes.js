const makeRow = (index) => ({ id: `row-${index}`, label: `Row ${index}`, value: 0 })

/** The two ways to hold rows: `rows[key]` is a row in both, and `withValue` is the user's copy. */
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
  record: {
    create(size) {
      const list = Array.from({ length: size }, (_, index) => makeRow(index))
      return {
        keys: list.map((row) => row.id),
        rows: Object.fromEntries(list.map((row) => [row.id, row])),
      }
    },
    withValue: (rows, key, value) => ({ ...rows, [key]: { ...rows[key], value } }),
  },
}
