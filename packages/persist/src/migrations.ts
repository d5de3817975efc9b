import { describe, maybeDev } from '@stapel/core/internal'
import { run, type Steps } from './steps.js'

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- old shapes have no type unless a step names one
type Step = (state: any) => unknown

/**
 * Makes a `migrate` function from steps, each keyed by the version that it leads to. Every step
 * above the stored version runs, in order, and may be asynchronous. Set `version` to the last key.
 *
 * @example
 * persist(config, {
 *   name: 'user',
 *   version: 2,
 *   migrate: migrations({
 *     1: (v0) => ({ name: v0.username }),
 *     2: (v1) => ({ ...v1, tags: [] }),
 *   }),
 * })
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- fits whatever state it is given to
export function migrations<State = any>(
  steps: Record<number, Step>,
): (persistedState: unknown, version: number) => State | Promise<State> {
  if (maybeDev() && process.env.NODE_ENV !== 'production') checkSteps(steps)
  const versions = Object.keys(steps)
    .map(Number)
    .sort((a, b) => a - b)

  function* migrate(state: unknown, from: number): Steps<State> {
    const due = versions.filter((version) => version > from)
    if (!due.length) throw Error(`no step from version ${from}`)
    for (const version of due) {
      // Passing data of one shape to the step for another would damage it without a sign.
      if (version > from + 1) throw Error(`no step from version ${from} to ${from + 1}`)
      state = yield steps[version]!(state)
      if (state === undefined) throw Error(`the step to version ${version} returned nothing`)
      from = version
    }
    return state as State
  }
  return (state, version) => run(migrate(state, version))
}

function checkSteps(steps: unknown): void {
  const wrong = Object.entries(steps ?? {}).find(
    ([version, step]) => !Number.isInteger(+version) || typeof step !== 'function',
  )
  if (typeof steps === 'object' && steps && !Array.isArray(steps) && !wrong) return
  throw new TypeError(
    `[stapel/persist] migrations() needs a function for each version number, but got ${wrong && !Array.isArray(steps) ? `${describe(wrong[1])} for "${wrong[0]}"` : describe(steps)}. Write migrations({ 1: (v0) => ({ ...v0 }) }).`,
  )
}
