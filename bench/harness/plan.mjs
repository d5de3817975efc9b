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

function roundsOf(suite, table, options) {
  const cases = casesOf(suite, table, options)
  const countOf = ({ library }) => options.rounds ?? table.more?.[library] ?? table.rounds
  return Array.from({ length: Math.max(0, ...cases.map(countOf)) }, (_, round) => {
    const runs = cases.filter((run) => round < countOf(run))
    const first = round % runs.length
    const order = [...runs.slice(first), ...runs.slice(0, first)]
    // Or each would always follow the same one, and inherit what that leaves behind. Two just swap.
    return round % 2 && order.length > 2 ? order.reverse() : order
  })
}

/** The rounds to make, in order. Each is a run of each library, in another order than the last. */
export const plan = (options) =>
  only(Object.keys(SUITES), options.suites).flatMap((suite) =>
    tablesOf(SUITES[suite], options).flatMap((table) => roundsOf(suite, table, options)),
  )
