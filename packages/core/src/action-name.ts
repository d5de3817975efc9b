import { callStack, type Frame } from './call-stack.js'
import type { Channel, FullCommit } from './channel.js'
import { isObject, isPlainObject } from './objects.js'

/** From the name that a function has in a call stack to its key in the state. */
type Actions = Map<string, string>

// Actions sit near the root. The limits keep a large record of data from being searched.
const MAX_DEPTH = 3
const MAX_KEYS = 500

function findActions(state: unknown, depth: number, found: Actions = new Map()): Actions {
  if (!isObject(state)) return found
  for (const key of Object.keys(state).slice(0, MAX_KEYS)) {
    const value: unknown = Object.getOwnPropertyDescriptor(state, key)!.value
    if (typeof value === 'function') {
      found.set(key, key)
      if (!found.has(value.name)) found.set(value.name, key)
    } else if (depth && isPlainObject(value)) findActions(value, depth - 1, found)
  }
  found.delete('')
  return found
}

const initialActions = /* @__PURE__ */ new WeakMap<object, Actions>()

function actionsOf(initial: unknown): Actions | undefined {
  if (!isObject(initial)) return undefined
  if (!initialActions.has(initial)) initialActions.set(initial, findActions(initial, MAX_DEPTH))
  return initialActions.get(initial)
}

// `set` and what people call their wrappers of it: `loggedSet`, `wrappedSetState`.
const SETTER = /^set$|Set$|[sS]etState$/

/** The frames from the `set` that is being committed out to the delivery, if any, that led to it. */
function framesOfSet(frames: Frame[]): Frame[] {
  const own = frames.slice(frames.findIndex(({ name }) => name === 'deliver') + 1)
  const end = own.findIndex(({ name }) => name === 'deliver')
  return end < 0 ? own : own.slice(0, end)
}

function callerName<T>(
  channel: Channel<T>,
  { state, scope = [] }: FullCommit<T>,
): string | undefined {
  const within = (root: unknown): unknown =>
    scope.reduce((part, key) => (isObject(part) ? part[key] : undefined), root)
  const known = actionsOf(within(channel.initial))
  const added = findActions(within(state), 0)
  const frames = framesOfSet(callStack())

  let caller = 0
  frames.forEach(({ name }, index) => {
    if (SETTER.test(name) || name === 'batch') caller = index + 1
  })
  // An action of the store, wherever it is on the stack: wrappers and helpers may stand in between.
  for (const { name, parent = name } of frames.slice(
    frames.findIndex(({ name }) => SETTER.test(name)) + 1,
  )) {
    const action = known?.get(parent) ?? added.get(parent)
    if (action && !/^set(State)?$/.test(name)) return action
  }
  // Or else a function outside the state that called `setState` itself.
  return (caller && frames[caller]?.name) || undefined
}

/**
 * What to call a commit: its label, else `fallback`, else the action that made it, else
 * "anonymous". Prefixed by its slice. Reads the call stack, so call it from an observer.
 */
export function actionName<T>(
  channel: Channel<T>,
  commit: FullCommit<T>,
  fallback?: string,
): string {
  const { action, scope = [] } = commit
  const label = isObject(action) ? action.type : action
  const name = label ?? (fallback || (commit.name ??= callerName(channel, commit) ?? 'anonymous'))
  return [...scope, String(name)].join('/')
}
