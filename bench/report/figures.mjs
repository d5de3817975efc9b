import { median } from '../cases/measure.js'

const IN_BYTES = ['heap', 'whole', 'edit', 'insertion', 'removal']

export const sameGroup = (a, b) =>
  a.suite === b.suite && a.variant === b.variant && a.size === b.size

/** One value for each round of a case. */
export const roundsOf = (runs, where) =>
  runs
    .filter((run) => sameGroup(run, where) && run.library === where.library)
    .map((run) => run.metrics[where.metric])
    .filter((value) => value !== undefined)

/** The best round, since other work on the machine only ever adds time. NaN if none was run. */
export const figureOf = (runs, where) => roundsOf(runs, where).sort((a, b) => a - b)[0] ?? NaN

export const medianOf = (runs, where) => median(roundsOf(runs, where))

export const valueOf = (runs, where) => ({
  best: figureOf(runs, where),
  median: medianOf(runs, where),
})

/**
 * One figure divided by another. Within a table only the rounds that both had count, and the median
 * is that of each round's own ratio, from which a load that slowed both drops out.
 */
export function ratioOf(runs, where, other) {
  if (!sameGroup(where, other)) {
    const [best, middle] = [figureOf, medianOf].map((of) => of(runs, where) / of(runs, other))
    return { best, median: middle }
  }
  const divisors = roundsOf(runs, other)
  const shared = roundsOf(runs, where).slice(0, divisors.length)
  return {
    best: Math.min(...shared) / Math.min(...divisors.slice(0, shared.length)),
    median: median(shared.map((value, round) => value / divisors[round])),
  }
}

export const formatNumber = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 })

export function formatTime(milliseconds) {
  if (milliseconds < 0.001) return `${formatNumber(milliseconds * 1e6)} ns`
  if (milliseconds < 1) return `${formatNumber(milliseconds * 1e3)} µs`
  return `${formatNumber(milliseconds)} ms`
}

export const formatBytes = (bytes) =>
  bytes < 1e6 ? `${formatNumber(bytes / 1e3)} kB` : `${formatNumber(bytes / 1e6)} MB`

export const formatFigure = (value, metric) =>
  IN_BYTES.includes(metric) ? formatBytes(value) : formatTime(value)
