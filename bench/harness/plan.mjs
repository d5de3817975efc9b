import { SUITES } from './suites.mjs'

const only = (all, chosen) => all.filter((name) => chosen?.includes(name) ?? true)
const distinct = (values) => [...new Set(values)]

/** The default tables that the options leave, or new ones on their model for other sizes and variants. */
function tablesOf({ tables, variants, unit }, options) {
  const sizes = { rows: options.sizes, MB: options.megabytes }[unit]
  const chosen = only(variants, options.variants ?? tables.map(({ variant }) => variant))
  return chosen.flatMap((variant) => {
    const own = tables.filter((table) => table.variant === variant)
    const models = own.length ? own : tables.slice(0, 1)
    return (sizes ?? distinct(models.map(({ size }) => size))).map((size) => ({
      ...(models.find((table) => table.size === size) ?? models[0]),
      variant,
      size,
    }))
  })
}

function casesOf(suite, { variant, size, libraries: usual }, options) {
  const { libraries, baseline, can = () => true } = SUITES[suite]
  const cases = (names) =>
    only(libraries, names)
      .map((library) => ({ suite, variant, size, library }))
      .filter(can)
  const wanted = options.libraries ?? usual ?? libraries
  return cases(wanted).length ? cases([...wanted, baseline]) : []
}

/** The runs to make, in order. Libraries take turns, and each round starts with the next one. */
export function plan(options) {
  const runs = []
  for (const suite of only(Object.keys(SUITES), options.suites)) {
    for (const table of tablesOf(SUITES[suite], options)) {
      const cases = casesOf(suite, table, options)
      for (let left = options.rounds ?? table.rounds; left > 0 && cases.length; left--) {
        runs.push(...cases)
        cases.push(cases.shift())
      }
    }
  }
  return runs
}
