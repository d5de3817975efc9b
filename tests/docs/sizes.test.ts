import { expect, it } from 'vitest'
import { ROOT } from '../support/scratch.mjs'
import { shippedBytes } from '../support/size.mjs'
import { pages } from './pages.mjs'

// Versions of zlib differ by a few bytes.
const TOLERANCE = 0.02

const { prose } = pages.find(({ path }) => path === 'docs/performance.md')
const rows = [...prose.matchAll(/^\| `([^`]+)` +\| `(stapel[^`]*)` +\| +([\d,]+) /gm)]

// To renew the table: npm run bench:sizes
it('states the sizes that the built package has', () => {
  expect(rows.length).toBeGreaterThan(10)
  const outdated = rows.flatMap(([, names, entry, stated]) => {
    const bytes = shippedBytes({ [entry]: names }, ROOT, ['immer'])
    const error = Math.abs(stated.replace(',', '') / bytes - 1)
    return error <= TOLERANCE ? [] : `${names}: ${bytes}, not ${stated}`
  })
  expect(outdated).toEqual([])
})
