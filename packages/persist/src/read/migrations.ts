import { describe, DEV } from '@stapel/core/internal'
import { Refusal } from '../errors.js'
import { run, type Steps } from '../steps.js'

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- old shapes have no type unless a step names one
type Step = (state: any) => unknown

/**
 * Makes a `migrate` function from steps, each keyed by the version that it leads to. Every step
 * from the stored version up to `version` runs, in order, and may be asynchronous.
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
  if (DEV) checkSteps(steps)
  const last = Math.max(...Object.keys(steps).map(Number))

  function* migrate(state: unknown, from: number, to: number): Steps<State> {
    if (from > to) throw new Refusal(`no step back from version ${from} to ${to}`)
    do {
      const version = Math.floor(from) + 1
      // Passing data of one shape to the step for another would damage it without a sign.
      if (!steps[version]) throw new Refusal(`no step from version ${from} to ${version}`)
      state = yield steps[version](state)
      if (state === undefined) throw new Refusal(`the step to version ${version} returned nothing`)
      from = version
    } while (from < to)
    return state as State
  }
  // `this` is the options of `persist`. The result is saved as their version, so it has to be that.
  return function (this: { version?: number } | undefined, state, version) {
    return run(migrate(state, version, this?.version ?? last))
  }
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
