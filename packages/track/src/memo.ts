import { isObject, isPlainObject } from '@stapel/core/internal'
import { doubt, revisionOf, type Revision } from './revisions.js'
import { MISSING } from './step.js'

type Fields = Record<PropertyKey, unknown>

/** A field as one run saw it. */
interface Input {
  value: unknown
  revision: Revision | undefined
}

interface Run<R> {
  result: R
  inputs: Map<PropertyKey, Input>
  /** The one state that the result holds for, if its inputs do not tell the whole story. */
  only?: { state: unknown }
  /** The last state it was used for, which is what a function deep in the result has to read. */
  usedFor?: unknown
}

const fieldOf = (state: Fields, key: PropertyKey): unknown => (key in state ? state[key] : MISSING)

const isCurrent = (input: Input, value: unknown): boolean =>
  Object.is(input.value, value) && input.revision === revisionOf(value)

const isInput = ({ inputs }: Run<unknown>, value: unknown): boolean =>
  [...inputs.values()].some((input) => input.value === value)

function holdsFor(run: Run<unknown>, state: unknown): boolean {
  if (run.only) return Object.is(run.only.state, state)
  if (!isPlainObject(state)) return false
  try {
    // In the order of reading, so that a getter behind a branch is not run once the branch is off.
    for (const [key, input] of run.inputs) if (!isCurrent(input, fieldOf(state, key))) return false
    return true
  } catch {
    // The new run meets the error, and may handle it.
    return false
  }
}

function record<S, R>(fn: (state: S) => R, state: S): Run<R> {
  if (!isPlainObject(state)) return { result: fn(state), inputs: new Map(), only: { state } }
  const run = { inputs: new Map() } as Run<R>
  let finished = false
  const tieToState = (): unknown => (run.only = { state: run.usedFor ?? state })

  const read = (key: PropertyKey): unknown => {
    if (finished) tieToState()
    try {
      const value = fieldOf((run.usedFor as Fields) ?? state, key)
      if (!run.inputs.has(key)) run.inputs.set(key, { value, revision: revisionOf(value) })
      return value
    } catch (error) {
      tieToState()
      throw error
    }
  }
  // Only the state itself is wrapped. Its fields are handed out as they are, so that comparisons
  // are exact and results hold the real objects. The empty target frees a frozen state's proxy
  // from the invariants.
  const view = new Proxy(
    {},
    {
      get(_, key) {
        const value = read(key)
        return value === MISSING ? undefined : value
      },
      has: (_, key) => read(key) !== MISSING,
      ownKeys: () => (tieToState(), Reflect.ownKeys(state)),
      getOwnPropertyDescriptor(_, key) {
        const property = Object.getOwnPropertyDescriptor(state, key)
        // A spread asks this of every getter, the running one too, and must not run them.
        if (!property?.get) read(key)
        return property && { ...property, configurable: true }
      },
    },
  )
  run.result = fn(view as S)
  finished = true

  const parts = partsOf(run.result)
  if (parts.includes(view)) return { ...run, result: fn(state), only: { state } }
  // A new function may read the state when it is called.
  const isNewFunction = (part: unknown): boolean =>
    typeof part === 'function' && !isInput(run, part)
  if (parts.some(isNewFunction)) tieToState()
  return run
}

const partsOf = (result: unknown): unknown[] =>
  isObject(result) && (Array.isArray(result) || isPlainObject(result))
    ? [result, ...Object.values(result)]
    : [result]

/** Wraps `fn` so that it runs again only when a field that it read from the state has changed. */
export function memoByReads<S, R>(fn: (state: S) => R): (state: S) => R {
  // Two, because listeners read the previous state beside the current one.
  let latest: Run<R> | undefined
  let earlier: Run<R> | undefined
  return (state) => {
    if (latest && holdsFor(latest, state)) {
      latest.usedFor = state
      return latest.result
    }
    const run = earlier && holdsFor(earlier, state) ? earlier : record(fn, state)
    // The same row, picked from a list that was set again, may have been changed in place.
    if (run.result === latest?.result && !isInput(run, run.result)) doubt(run.result)
    earlier = latest
    latest = run
    run.usedFor = state
    return run.result
  }
}
