import { isPlainObject, storedChildrenOf } from '@stapel/core/internal'
import { tokensOf } from './literal.js'
import type { Member } from '../connection/member.js'

type Action = (...args: unknown[]) => unknown

/** An entry in the dispatcher's list. `args` are the names of its parameters. */
export interface ActionCreator {
  name: string
  func: Action
  args: string[]
}

export type Masks = Record<string, unknown>

function parameterNames(action: Action): string[] {
  const tokens = tokensOf(String(action))
  const arrow = tokens.indexOf('=')
  const start = tokens.indexOf('(')
  // `value => ...` has no parentheses.
  if (arrow > 0 && (start < 0 || arrow < start)) return [tokens[arrow - 1]!]

  const parameters: string[][] = [[]]
  let depth = 0
  let inDefault = false
  for (const token of tokens.slice(start + 1)) {
    if (/^[)\]}]$/.test(token) && !depth--) break
    if (!depth && token === ',') {
      parameters.push([])
      inDefault = false
    } else if (!depth && token === '=') inDefault = true
    else if (!inDefault) parameters[parameters.length - 1]!.push(token)
    if (/^[([{]$/.test(token)) depth++
  }
  // The monitor has a field of its own for a rest parameter.
  return parameters
    .filter(([first]) => first && first !== '.')
    .map((parameter) => parameter.join(' ').replace(/ ([,:])/g, '$1'))
}

function findActions(
  state: unknown,
  prefix = '',
  path: unknown[] = [],
  barren = new Set(),
): [string, Action][] {
  if (!isPlainObject(state) || path.includes(state) || barren.has(state)) return []
  const found = storedChildrenOf(state).flatMap(([key, value]): [string, Action][] => {
    if (typeof key !== 'string') return []
    if (typeof value === 'function') return [[prefix + key, value as Action]]
    return findActions(value, `${prefix}${key}.`, [...path, state], barren)
  })
  if (!found.length) barren.add(state)
  return found
}

function covers(mask: string, path: string): boolean {
  const pattern = mask.replace(/\*\*?|[^\w]/g, (part) =>
    part === '**' ? '.*' : part === '*' ? '[^.]*' : `\\${part}`,
  )
  return RegExp(`^${pattern}$`).test(path)
}

const precision = (mask: string): number => (mask.includes('**') ? 0 : mask.includes('*') ? 1 : 2)

/** The actions that masks, as in the `actionCreators` option, offer. The most precise mask decides. */
export function actionCreators({ initial, state }: Member, option?: Masks): ActionCreator[] {
  if (!option) return []
  const masks = Object.entries(option)
  const ranked = [...masks]
    .sort(([a], [b]) => precision(a) - precision(b) || a.length - b.length)
    .reverse()
  const offered = new Map(
    [...findActions(initial), ...findActions(state)].filter(([path]) => {
      const decisive = ranked.find(([mask]) => covers(mask, path))
      return decisive && decisive[1] !== false
    }),
  )
  for (const [name, value] of masks)
    if (typeof value === 'function') offered.set(name, value as Action)
  return [...offered].map(([name, func]) => ({ name, func, args: parameterNames(func) }))
}
