import { SUITES } from '../harness/suites.mjs'
import { figureOf } from './figures.mjs'

// What "flat" and "linear" are taken to mean, leaving room for caches and the collector.
const FLAT = 1.5
const LINEAR = 15

const zustand = (where) => ({ ...where, library: 'zustand' })

const faster = (work, where, limit) => ({
  work,
  over: zustand(where),
  under: where,
  target: `at least ${limit}x as fast`,
  holds: (ratio) => ratio >= limit,
})

const within = (work, where, limit, under = zustand(where)) => ({
  work,
  over: where,
  under,
  target: `within ${limit}x`,
  holds: (ratio) => ratio <= limit,
})

function rowTargets(suite, host, variant) {
  const at = (library, metric, size = 10_000) => ({ suite, variant, size, library, metric })
  const name = (work) => `${work} (${variant}, ${host})`
  const flat = within(
    name('`tracked`, unrelated key, 100,000 rows against 1,000'),
    at('tracked', 'unrelated', 100_000),
    FLAT,
    at('tracked', 'unrelated', 1000),
  )
  return [
    faster(name('Plain, one row of 10,000'), at('stapel', 'row'), 1.3),
    faster(name('Plain, unrelated key'), at('stapel', 'unrelated'), 1.3),
    faster(name('`tracked`, one row of 10,000'), at('tracked', 'row'), 4),
    faster(name('`tracked`, unrelated key'), at('tracked', 'unrelated'), 25),
    ...(suite === 'rows' && variant !== 'numbered' ? [flat] : []),
    within(name('Plain, mount time'), at('stapel', 'mount'), 1.15),
    within(name('Plain, heap'), at('stapel', 'heap'), 1.15),
    within(name('`tracked`, mount time'), at('tracked', 'mount'), 2),
    within(name('`tracked`, heap'), at('tracked', 'heap'), 2),
  ]
}

const stapel = (suite, variant, metric, size) => ({
  suite,
  variant,
  metric,
  size,
  library: 'stapel',
})

function loadTargets(variant, metric, work) {
  const at = (size) => stapel('load', variant, metric, size)
  const small = within(`${work} of 1 MB (${variant})`, at(1), 1.3)
  if (variant === 'localStorage') return [small]
  return [
    small,
    within(`${work} of 10 MB (${variant})`, at(10), 1.3),
    within(`${work}, 10 MB against 1 MB (${variant})`, at(10), LINEAR, at(1)),
  ]
}

const persisted = (work, variant, metric, limit) =>
  faster(`1 MB persisted, ${work} (${variant})`, stapel('persist', variant, metric, 1), limit)

const TARGETS = [
  ...SUITES.rows.variants.flatMap((shape) => rowTargets('rows', 'Node', shape)),
  ...SUITES.rows.variants.flatMap((shape) => rowTargets('chromium', 'Chromium', shape)),
  within('Bare `set`', stapel('set', 'bare', 'set'), 1.15),
  within('`set` through immer', stapel('set', 'immer', 'set'), 1.15),
  persisted('a key that is not persisted', 'localStorage', 'unsaved', 100),
  persisted('a small persisted key', 'localStorage', 'saved', 1.5),
  persisted('a small persisted key', 'IndexedDB', 'saved', 10),
  ...['memory', 'localStorage', 'IndexedDB'].flatMap((storage) => [
    ...loadTargets(storage, 'write', 'First write'),
    ...loadTargets(storage, 'hydrate', 'Hydration'),
  ]),
]

/** Every target with its ratio, which is NaN if these runs did not measure it. */
export const judge = (runs) =>
  TARGETS.map(({ work, target, over, under, holds }) => {
    const ratio = figureOf(runs, over) / figureOf(runs, under)
    return { work, target, ratio, met: holds(ratio) }
  })
