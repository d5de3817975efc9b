import { parseArgs } from 'node:util'
import { LABELS, SUITES } from './suites.mjs'

const VARIANTS = [...new Set(Object.values(SUITES).flatMap((suite) => suite.variants))]

export const HELP = `Usage: npm run bench -- [options]

Compares the built package with its last release, and with Jotai, Zustand and other peers. With no
options it measures every target. Lists are separated by commas.

  --suites <list>     ${Object.entries(SUITES)
    .map(([name, { title }]) => name.padEnd(15) + title)
    .join('\n                      ')}
  --libraries <list>  ${Object.keys(LABELS).join(', ')}
                      The library that a table's ratios are to always runs. In the suites of rows,
                      all are in memory at once: up to 1 GB each for 100,000 rows.
  --variants <list>   ${VARIANTS.join(', ')}
  --sizes <list>      Numbers of rows, in hundreds. Default: as each target needs
  --megabytes <list>  Sizes of persisted data. Default: 1,10
  --rounds <n>        Processes or pages for each figure. Default: 1 to 7
  --time <ms>         Scales each measurement and its warm-up. Default: 200
  --chart             Write docs/images/performance.svg, from an array of 10,000 rows in Node
  --profile           Write a CPU profile of each run in Node to bench/build/profiles
  --from <file>       Report an earlier run. Each run is saved as bench/build/results.json
  --help

The report goes to standard output and progress to standard error. The exit code is 1 if a
run or a check fails. A missed target does not change it.

Example: npm run bench -- --suites rows --libraries tracked-collection --sizes 10000 --variants record`

const oneOf = (names) => (text, flag) => {
  if (names.includes(text)) return text
  throw new Error(`--${flag} takes ${names.join(', ')}, not "${text}".`)
}

const numberOf = (kind, accepts) => (text, flag) => {
  const number = Number(text)
  if (number > 0 && accepts(number)) return number
  throw new Error(`--${flag} takes ${kind}, not "${text}".`)
}

const listOf = (read) => (text, flag) => [
  ...new Set(text.split(',').map((part) => read(part, flag))),
]

const READERS = {
  suites: listOf(oneOf(Object.keys(SUITES))),
  libraries: listOf(oneOf(Object.keys(LABELS))),
  variants: listOf(oneOf(VARIANTS)),
  sizes: listOf(numberOf('positive multiples of 100', (size) => size % 100 === 0)),
  megabytes: listOf(numberOf('positive numbers', Number.isFinite)),
  rounds: numberOf('a positive whole number', Number.isInteger),
  time: numberOf('a positive number', Number.isFinite),
  from: (path) => path,
}

export function readOptions() {
  const { values } = parseArgs({
    options: Object.fromEntries([
      ...Object.keys(READERS).map((flag) => [flag, { type: 'string' }]),
      ...['chart', 'profile', 'help'].map((flag) => [flag, { type: 'boolean' }]),
    ]),
  })
  const options = { time: 200, ...values }
  for (const [flag, read] of Object.entries(READERS)) {
    if (flag in values) options[flag] = read(values[flag], flag)
  }
  return options
}
