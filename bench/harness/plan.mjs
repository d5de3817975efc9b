import { SUITES } from './suites.mjs'

const LOCAL_STORAGE_MB = 5

const only = (all, chosen) => all.filter((name) => chosen?.includes(name) ?? true)

/** The runs to make, in order. Libraries take turns, and each round starts with the next one. */
export function plan(options) {
  const runs = []
  for (const suite of only(Object.keys(SUITES), options.suites)) {
    const { unit, variants, rounds, folder, ...defaults } = SUITES[suite]
    const sizes = { rows: options.sizes, MB: options.megabytes }[unit] ?? defaults.sizes
    const available = folder === 'rows' && options.libraries ? SUITES.rows : defaults
    // Zustand always runs: every ratio is to it.
    const libraries = only(available.libraries, options.libraries?.concat('zustand'))

    for (const size of sizes ?? [undefined]) {
      for (const variant of only(variants, options.variants)) {
        if (variant === 'localStorage' && size > LOCAL_STORAGE_MB) continue
        const cases = libraries.map((library) => ({ suite, variant, size, library }))
        for (let left = options.rounds ?? rounds({ size, variant }); left > 0; left--) {
          runs.push(...cases)
          cases.push(cases.shift())
        }
      }
    }
  }
  return runs
}
