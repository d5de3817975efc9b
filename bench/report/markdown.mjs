import { median } from '../cases/measure.js'
import { describe, LABELS, SUITES } from '../harness/suites.mjs'
import { figureOf, formatFigure, formatNumber, roundsOf, sameGroup } from './figures.mjs'
import { judge } from './targets.mjs'

// Updates are compared by speed, and the rest by cost, as their targets are.
const BY_SPEED = ['row', 'unrelated', 'saved', 'unsaved']

function table(rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)))
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n')
}

function cells(runs, where) {
  const rounds = roundsOf(runs, where)
  if (!rounds.length) return ['', '']
  const figure = figureOf(runs, where)
  const spread = Math.round(100 * (median(rounds) / figure - 1))
  const cost = figure / figureOf(runs, { ...where, library: 'zustand' })
  const ratio = BY_SPEED.includes(where.metric) ? 1 / cost : cost
  return [
    formatFigure(figure, where.metric) + (rounds.length > 1 ? ` +${spread}%` : ''),
    Number.isNaN(ratio) ? '' : `${formatNumber(ratio)}x`,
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
    BY_SPEED.includes(metric) ? 'Speed' : 'Cost',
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
  const measured = all.filter(({ ratio }) => !Number.isNaN(ratio))
  const met = measured.filter((each) => each.met).length
  const body = measured.map(({ work, target, ratio, met }) => [
    work,
    target,
    `${formatNumber(ratio)}x`,
    met ? 'met' : '**missed**',
  ])
  return [
    '## Targets',
    ...(body.length ? [table([['Work', 'Target', 'Measured', 'Result'], ...body])] : []),
    `${met} met, ${measured.length - met} missed, ${all.length - measured.length} not measured.`,
  ]
}

export function markdown({ about, runs, failures }) {
  const groups = runs.filter((run, index) => runs.findIndex((r) => sameGroup(r, run)) === index)
  return [
    '# Benchmark',
    Object.entries(about)
      .map(([name, text]) => `- ${name}: ${text}`)
      .join('\n'),
    'Each figure is the best round, + how far the median is above it. Speed and Cost are ratios to\n' +
      'Zustand in this run: more speed is better, and so is less cost. The control shows the noise.\n' +
      '"The copy alone" is the part of a one-row update that Zustand and Stapel, without immer, both\n' +
      "spend in the user's own code.",
    ...groups.flatMap((group) => groupSection(runs, group)),
    ...targetSection(runs),
    '## Checks',
    ...(failures.length
      ? failures.map(([title, message]) => `${title} failed:\n\n\`\`\`\n${message.trim()}\n\`\`\``)
      : ['In each table, every library ended with the same screen, state or stored data.']),
  ].join('\n\n')
}
