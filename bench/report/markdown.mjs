import { describe, LABELS, SUITES } from '../harness/suites.mjs'
import { formatFigure, formatNumber, ratioOf, roundsOf, sameGroup, valueOf } from './figures.mjs'
import { judge, RESULTS } from './targets.mjs'

function table(rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)))
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n')
}

function cells(runs, where) {
  const { length } = roundsOf(runs, where)
  if (!length) return ['', '']
  const pair = ({ best, median }, format) =>
    format(best) + (length > 1 ? ` (${format(median)})` : '')
  const baseline = { ...where, library: SUITES[where.suite].baseline }
  const times = (ratio) => `${formatNumber(ratio)}x`
  return [
    pair(valueOf(runs, where), (value) => formatFigure(value, where.metric)),
    roundsOf(runs, baseline).length ? pair(ratioOf(runs, where, baseline), times) : '',
  ]
}

function groupSection(allRuns, group) {
  const runs = allRuns.filter((run) => sameGroup(run, group))
  const suite = SUITES[group.suite]
  const metrics = Object.keys(suite.metrics).filter((metric) =>
    runs.some((run) => metric in run.metrics),
  )
  const head = metrics.flatMap((metric) => [
    suite.metrics[metric],
    suite.baseline ? `To ${LABELS[suite.baseline]}` : '',
  ])
  const body = Object.entries(LABELS).flatMap(([library, label]) => {
    const rounds = runs.filter((run) => run.library === library).length
    const figures = metrics.flatMap((metric) => cells(runs, { ...group, library, metric }))
    return rounds ? [[label, ...figures, String(rounds)]] : []
  })
  return [`## ${suite.title}: ${describe(group)}`, table([['Library', ...head, 'Rounds'], ...body])]
}

function targetSection(runs) {
  const all = judge(runs)
  const body = all
    .filter(({ result }) => result !== 'not measured')
    .map(({ work, target, best, median, result }) => [
      work,
      target,
      best,
      median,
      result === 'met' ? result : `**${result}**`,
    ])
  const counts = RESULTS.map(
    (each) => `${all.filter(({ result }) => result === each).length} ${each}`,
  )
  return [
    '## Targets',
    ...(body.length
      ? [table([['Work', 'Target', 'Best round', 'Median', 'Result'], ...body])]
      : []),
    `${counts.join(', ')}. A result is unclear if the best round and the median disagree.`,
  ]
}

export function markdown({ about, runs, failures }) {
  const groups = runs.filter((run, index) => runs.findIndex((r) => sameGroup(r, run)) === index)
  return [
    '# Benchmark',
    Object.entries(about)
      .map(([name, text]) => `- ${name}: ${text}`)
      .join('\n'),
    'Each figure is the best round, with the median in brackets. A ratio is to the library that its\n' +
      'column names, in the rounds that both had, and less is better.',
    ...groups.flatMap((group) => groupSection(runs, group)),
    ...targetSection(runs),
    '## Checks',
    ...(failures.length
      ? failures.map(([title, message]) => `${title} failed:\n\n\`\`\`\n${message.trim()}\n\`\`\``)
      : ['In each table, every library ended with the same screen, state or stored data.']),
  ].join('\n\n')
}
