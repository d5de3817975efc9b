import { LABELS } from '../harness/suites.mjs'
import { figureOf, formatNumber } from './figures.mjs'

const GROUP = { suite: 'rows', variant: 'array', size: 10_000 }
const PANELS = [
  { metric: 'row', title: 'One row changes', left: 220 },
  { metric: 'unrelated', title: 'An unrelated key changes', left: 520 },
]
const WIDTH = 820
const TOP = 104
const LINE = 28
const LONGEST_BAR = 230

// It has its own background, so it stays legible where the page's theme is not the system's.
const STYLE = `
    text { font: 14px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
    .title { font-size: 17px } .title, .strong { font-weight: 600 } .note { fill: #59636e }
    .card { fill: #fff; stroke: #d1d9e0 } .peer { fill: #9aa4af } .own { fill: #0969da }
    @media (prefers-color-scheme: dark) {
      text { fill: #f0f6fc } .note { fill: #9198a1 }
      .card { fill: #0d1117; stroke: #3d444d } .peer { fill: #656c76 } .own { fill: #4493f8 }
    }`

const text = (x, y, content, style = '', anchor = 'start') =>
  `<text x="${x}" y="${y}" class="${style}" text-anchor="${anchor}">${content}</text>`

/** Bars of microseconds per update, on one linear scale. */
export function chart(runs) {
  const micros = (library, metric) => figureOf(runs, { ...GROUP, library, metric }) * 1000
  const libraries = Object.keys(LABELS)
    .filter((library) => !/^(control|release)/.test(library) && micros(library, 'unrelated') > 0)
    .sort((a, b) => micros(a, 'row') - micros(b, 'row'))
  if (!libraries.length) throw new Error('The chart needs the rows suite with an array of 10,000.')

  const longest = Math.max(
    ...libraries.flatMap((library) => PANELS.map(({ metric }) => micros(library, metric))),
  )
  const lines = libraries.flatMap((library, index) => {
    const y = TOP + index * LINE
    const own = LABELS[library].startsWith('Stapel')
    const weight = own ? 'strong' : ''
    return [
      text(PANELS[0].left - 12, y + 14, LABELS[library], weight, 'end'),
      ...PANELS.flatMap(({ metric, left }) => {
        const value = micros(library, metric)
        const width = Math.max(1, Math.round((value / longest) * LONGEST_BAR))
        return [
          `<rect x="${left}" y="${y}" width="${width}" height="18" class="${own ? 'own' : 'peer'}"/>`,
          text(left + width + 6, y + 14, formatNumber(value), weight),
        ]
      }),
    ]
  })

  const height = TOP + libraries.length * LINE + 14
  const title = 'Microseconds per update, with 10,000 rows mounted'
  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}\n  </style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="8" class="card"/>`,
    text(20, 32, title, 'title'),
    text(20, 54, 'Shorter is better. Rows in an array, production React on jsdom.', 'note'),
    ...PANELS.map((panel) => text(panel.left, TOP - 14, panel.title, 'strong')),
    ...lines,
  ].join('\n  ')}\n</svg>\n`
}
