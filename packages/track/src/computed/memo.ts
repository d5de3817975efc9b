import {
  ABSENT,
  doubt,
  isObject,
  isPlainObject,
  isSettled,
  revisionOf,
  type Revision,
} from '@stapel/core/internal'
import { rememberFailures } from './failures.js'

type Fields = Record<PropertyKey, unknown>

type Query = (...args: unknown[]) => unknown

/** A value as one run saw it. */
interface Seen {
  value: unknown
  revision: Revision | undefined
}

/** A field that one run read and, if it is a query, the answers that it gave. */
interface Input extends Seen {
  answers?: [args: unknown[], answer: Seen][]
}

const queries = /* @__PURE__ */ new WeakSet<object>()

/**
 * Marks a pure function that is made anew for each state. What calls it then depends on its
 * answers, and not on its identity.
 */
export const markQuery = (query: Query): Query => (queries.add(query), query)

interface Run<R> {
  result: R
  inputs: Map<PropertyKey, Input>
  finished?: boolean
  /** The one state that the result holds for, if its inputs do not tell the whole story. */
  only?: { state: unknown }
  /** The last state it was used for, which is what a function deep in the result has to read. */
  usedFor?: unknown
}

const fieldOf = (state: Fields, key: PropertyKey): unknown => (key in state ? state[key] : ABSENT)

const see = (value: unknown): Seen => ({ value, revision: revisionOf(value) })

const isSame = (seen: Seen, value: unknown): boolean =>
  Object.is(seen.value, value) && seen.revision === revisionOf(value)

function isCurrent(input: Input, value: unknown): boolean {
  if (isSame(input, value)) return true
  if (!input.answers?.every(([args, answer]) => isSame(answer, (value as Query)(...args))))
    return false
  // So that each state is asked once, or a query that calls itself would take exponential time.
  Object.assign(input, see(value))
  return true
}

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

/** What a run gets in place of `state`. It notes the run's inputs, also after the run has finished. */
function viewFor(run: Run<unknown>, state: Fields): object {
  const tieToState = (): unknown => (run.only = { state: run.usedFor ?? state })

  const read = (key: PropertyKey): unknown => {
    if (run.finished) tieToState()
    try {
      const value = fieldOf((run.usedFor as Fields) ?? state, key)
      if (!run.inputs.has(key)) run.inputs.set(key, see(value))
      return value
    } catch (error) {
      tieToState()
      throw error
    }
  }
  const ask = (key: PropertyKey, args: unknown[]): unknown => {
    try {
      const answer = (read(key) as Query)(...args)
      if (!run.finished) (run.inputs.get(key)!.answers ??= []).push([args, see(answer)])
      return answer
    } catch (error) {
      tieToState()
      throw error
    }
  }
  // The same at each read, since another memo may be reading through this one.
  let askers: WeakMap<object, Query> | undefined
  const askerFor = (key: PropertyKey, query: object): Query => {
    const asker = askers?.get(query) ?? markQuery((...args) => ask(key, args))
    ;(askers ??= new WeakMap()).set(query, asker)
    return asker
  }
  // Only the state itself is wrapped. Its fields are handed out as they are, so that comparisons
  // are exact and results hold the real objects. The empty target frees a frozen state's proxy
  // from the invariants.
  return new Proxy(
    {},
    {
      get(_, key) {
        const value = read(key)
        if (queries.has(value as object)) return askerFor(key, value as object)
        return value === ABSENT ? undefined : value
      },
      has: (_, key) => read(key) !== ABSENT,
      ownKeys: () => (tieToState(), Reflect.ownKeys(state)),
      getOwnPropertyDescriptor(_, key) {
        const property = Object.getOwnPropertyDescriptor(state, key)
        // A spread asks this of every getter, the running one too, and must not run them.
        if (!property?.get) read(key)
        return property && { ...property, configurable: true }
      },
    },
  )
}

function record<S, R>(fn: (state: S) => R, state: S): Run<R> {
  if (!isPlainObject(state)) return { result: fn(state), inputs: new Map(), only: { state } }
  const run = { inputs: new Map() } as Run<R>
  const view = viewFor(run, state)
  run.result = fn(view as S)
  run.finished = true

  const parts = partsOf(run.result)
  if (parts.includes(view)) return { ...run, result: fn(state), only: { state } }
  // A new function may read the state when it is called.
  const isNewFunction = (part: unknown): boolean =>
    typeof part === 'function' && !isInput(run, part)
  if (parts.some(isNewFunction)) run.only = { state }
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
  return rememberFailures((state) => {
    if (latest && holdsFor(latest, state)) {
      latest.usedFor = state
      return latest.result
    }
    const run = earlier && holdsFor(earlier, state) ? earlier : record(fn, state)
    // The same row, picked from a list that was set again, may have been changed in place.
    const { result } = run
    if (result === latest?.result && !isSettled(result) && !isInput(run, result)) doubt(result)
    earlier = latest
    latest = run
    run.usedFor = state
    return result
  })
}
