import { LABELS, SUITES } from '../harness/suites.mjs'
import { formatBytes, formatNumber, ratioOf, valueOf } from './figures.mjs'

// What "flat", "linear" and "no worse" are taken to mean, leaving room for caches and for noise.
const FLAT = 2
const LINEAR = 15
const NO_WORSE = 1.05

export const RESULTS = ['met', 'unclear', 'missed', 'not measured']

const times = (ratio) => `${formatNumber(ratio)}x`

/** `where` names a figure. `change` names the one that it is divided by, by how that differs. */
function within(work, where, limit, change) {
  const other = change.library
    ? LABELS[change.library]
    : change.size
      ? `${change.size.toLocaleString('en')} rows`
      : 'all rows'
  return {
    work,
    target: `within ${times(limit)} of ${other}`,
    measure: (runs) => ratioOf(runs, where, { ...where, ...change }),
    limit,
    format: times,
  }
}

const stapel = (suite, variant, size, metric) => ({
  suite,
  variant,
  size,
  metric,
  library: 'stapel',
})

const ZUSTAND = { library: 'zustand' }
const JOTAI = { library: 'jotai' }
const RELEASE = { library: 'release' }

function rowTargets(suite, host) {
  const at = (library, variant, metric, size = 10_000) => ({
    suite,
    variant,
    size,
    library,
    metric,
  })
  const label = (metric) => SUITES.rows.metrics[metric].toLowerCase()
  return [
    ...[10_000, 100_000].map((size) =>
      within(
        `\`tracked\`, one row of a collection of ${size.toLocaleString('en')} (${host})`,
        at('tracked-collection', 'record', 'row', size),
        1.2,
        JOTAI,
      ),
    ),
    within(`\`tracked\`, one row of an array (${host})`, at('tracked', 'array', 'row'), 1.5, JOTAI),
    within(
      `\`tracked\`, unrelated key (${host})`,
      at('tracked', 'array', 'unrelated'),
      1.15,
      JOTAI,
    ),
    ...['mount', 'heap'].map((metric) =>
      within(`\`tracked\`, ${label(metric)} (${host})`, at('tracked', 'array', metric), NO_WORSE, {
        library: 'release-tracked',
      }),
    ),
    ...['row', 'unrelated', 'mount', 'heap'].map((metric) =>
      within(`Plain, ${label(metric)} (${host})`, at('stapel', 'array', metric), NO_WORSE, RELEASE),
    ),
  ]
}

const undoHeap = (suite, host) => ({
  work: `100 undo steps on a collection of 100,000 (${host})`,
  target: 'under 1 MB',
  measure: (runs) => valueOf(runs, stapel(suite, 'collection', 100_000, 'heap')),
  limit: 1e6,
  format: formatBytes,
})

const large = (work, [suite, variant, metric], limit, change) =>
  within(`${work}, 100,000 rows`, stapel(suite, variant, 100_000, metric), limit, change)

const writeTargets = (variant) =>
  ['edit', 'insertion', 'removal'].map((metric) =>
    within(
      `Bytes written for one ${metric} (${variant})`,
      stapel('written', variant, 10_000, metric),
      0.03,
      {
        metric: 'whole',
      },
    ),
  )

const storageTargets = (suite) =>
  SUITES[suite].tables.flatMap(({ variant, size }) =>
    Object.entries(SUITES[suite].metrics)
      .filter(([metric]) => metric !== 'unsaved' || variant === 'localStorage')
      .map(([metric, work]) =>
        within(
          `${work}, ${size} MB (${variant})`,
          stapel(suite, variant, size, metric),
          NO_WORSE,
          RELEASE,
        ),
      ),
  )

const TARGETS = [
  ...rowTargets('rows', 'Node'),
  ...rowTargets('chromium', 'Chromium'),
  large('One row through the whole stack', ['stack', 'saved', 'row'], 3, { size: 1000 }),
  ...SUITES.tabs.variants.map((variant) =>
    large(`One row after another tab's write (${variant})`, ['tabs', variant, 'row'], 3, {
      size: 1000,
    }),
  ),
  undoHeap('undo', 'Node'),
  undoHeap('undo-chromium', 'Chromium'),
  ...SUITES.foreign.variants.map((variant) =>
    large(`Undo after a change from elsewhere (${variant})`, ['foreign', variant, 'undo'], LINEAR, {
      size: 10_000,
    }),
  ),
  ...SUITES.devtools.variants.map((variant) =>
    large(
      `\`devtools\`, unrelated key (rows ${variant})`,
      ['devtools', variant, 'unrelated'],
      FLAT,
      { size: 1000 },
    ),
  ),
  large('`devtools`, one hidden row', ['devtools', 'hidden', 'row'], FLAT, ZUSTAND),
  large('immer in development', ['immer', 'dated', 'set'], 2, ZUSTAND),
  ...SUITES.written.variants.flatMap(writeTargets),
  within('Bare `set`', stapel('set', 'bare', undefined, 'set'), 1.15, ZUSTAND),
  within('`set` through immer', stapel('set', 'immer', undefined, 'set'), 1.15, ZUSTAND),
  ...storageTargets('persist'),
  ...storageTargets('load'),
]

/** Every target, with what the best rounds and the medians of these runs come to. */
export const judge = (runs) =>
  TARGETS.map(({ work, target, measure, limit, format }) => {
    const { best, median } = measure(runs)
    const misses = [best, median].filter((value) => value > limit).length
    const result = Number.isNaN(best) ? 'not measured' : RESULTS[misses]
    return { work, target, best: format(best), median: format(median), result }
  })
