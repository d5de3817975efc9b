import { callStack, captureStack, type Frame } from './call-stack.js'
import { rootChannel, type Channel } from '../store/channel.js'
import type { FullCommit } from '../store/commit.js'
import { isObject, isPlainObject } from '../structure/objects.js'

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
      const name = String(value.name).replace('bound ', '')
      // A minifier gives the same short names to functions all over a bundle.
      if (name.length > 2 && !found.has(name)) found.set(name, key)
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

// Where React calls into an app. What lies beyond did not ask for the change.
const REACT_ENTRY =
  /^(executeDispatch|callCallback|renderWithHooks|commitHookEffect|react.stack.bottom.frame)/
const LIBRARY = /node_modules|^node:|^<anonymous>$|^native$|^\[native code\]$|^self-hosted/
// What `this` is when an action is called: a state, a draft, a store hook, a module or an event's source.
const ACTION_OWNER = /^(Object|Proxy|Function|Module|Timeout|Immediate|Window|\w+Element)$/
// `set`, and what people call their wrappers of it: `loggedSet`, `customSetState`, `wrapped`.
const WRAPPER = /^_?set(State)?$|SetState$|(ed|ing|new|custom|my|inner|outer|safe)Set$|^wrap/

/**
 * The frames that led to the commit being delivered, from the caller of the store's own `set`
 * outwards. They are found by `publish`, which as a key keeps its name in a minified build.
 */
function framesOfSet(stack: Frame[]): Frame[] {
  // A slice publishes what `forward` hands it, inside the `publish` of its parent.
  const start = stack.findIndex(
    ({ name }, index) => name === 'publish' && stack[index + 1]?.name !== 'forward',
  )
  const delivery = stack[start - 1]
  let outermost = start
  // It may have come through a gate.
  while (stack[outermost + 1]?.name === 'publish') outermost++
  const frames = stack.slice(outermost + 1)
  // If a subscriber called `set`, the delivery to it is further out, and then an earlier `set`.
  const end = frames.findIndex(
    ({ name, place }, index) =>
      REACT_ENTRY.test(name) ||
      (name === delivery?.name &&
        place === delivery.place &&
        frames.slice(index + 1, index + 3).some((outer) => outer.name === 'publish')),
  )
  return end < 0 ? frames : frames.slice(0, end)
}

/** The innermost action of the store: wrappers and helpers may stand between it and `set`. */
function storeAction(
  frames: Frame[],
  find: (name: string) => string | undefined,
): string | undefined {
  let inApp = false
  let doubtful: string | undefined
  // The first frame is the store's own `set`, or the end of a batch.
  for (const { name, path, alias = '', parent = '', owner, place } of frames.slice(1)) {
    const inLibrary = LIBRARY.test(place)
    // In a key such as `cart.add`, what looks like an owner is none.
    const isForeign = owner && !ACTION_OWNER.test(owner) && !find(path)
    // A test runner or framework may have a `run` or `reset` too.
    if ((inLibrary && inApp) || isForeign) continue
    inApp ||= !inLibrary
    // A key need not be an identifier. V8 puts the owner before it, and Firefox the outer functions.
    const key = path.replace(/^\w+\.|^.*<\//, '')
    const action = find(alias) ?? find(path) ?? find(key) ?? find(name || parent)
    if (action && /^(set|setState|batch)$/.test(action)) doubtful ??= action
    else if (action) return action
  }
  return doubtful
}

/** A function outside the state, such as an action in another file, that called the store. */
function outsideCaller(frames: Frame[]): string | undefined {
  const calls = (frame: Frame): string => frame.alias ?? frame.name
  let index = frames.map((frame) => /^(setState|batch)$/.test(calls(frame))).lastIndexOf(true)
  // With an owner, that was `store.setState` for certain, and no wrapper is left.
  if (!frames[index++]?.owner) while (WRAPPER.test(frames[index]?.name ?? '')) index++
  const caller = index ? frames[index] : undefined
  if (!caller || caller.async || LIBRARY.test(caller.place)) return undefined
  // Node calls a timer's function by a key of its own.
  return [caller.name.length > 2 ? '' : caller.alias, caller.name].find(
    (name) => name && !name.startsWith('_on'),
  )
}

function callerName<T>(
  channel: Channel<T>,
  { state, meta }: FullCommit<T>,
  stack: Frame[],
): string | undefined {
  const within = (root: unknown): unknown =>
    (meta?.scope ?? []).reduce((part, key) => (isObject(part) ? part[key] : undefined), root)
  const known = actionsOf(within(channel.initial))
  const added = findActions(within(state), 0)
  const frames = framesOfSet(stack)
  return storeAction(frames, (name) => known?.get(name) ?? added.get(name)) ?? outsideCaller(frames)
}

/** A batch commits when its actions have left the call stack. This has it note the first in time. */
export function nameBatches<T>(channel: Channel<T>): void {
  const root = rootChannel(channel)
  root.slots.callerOf ??= (commit) => callerName(root, commit, callStack())
}

// So that the call stack is read once for all the observers of a commit.
const callers = /* @__PURE__ */ new WeakMap<object, () => string>()

function callerLater<T>(channel: Channel<T>, commit: FullCommit<T>): () => string {
  if (!callers.has(commit)) {
    const readStack = captureStack()
    let name: string | undefined
    callers.set(
      commit,
      () =>
        (name ??= callerName(channel, commit, readStack()) ?? commit.meta?.caller ?? 'anonymous'),
    )
  }
  return callers.get(commit)!
}

/** `actionName`, with the work put off until the returned function is called. Call it from an observer. */
export function nameLater<T>(
  channel: Channel<T>,
  commit: FullCommit<T>,
  fallback?: string,
): () => string {
  const { action, meta } = commit
  const label = (isObject(action) ? action.type : action) ?? (fallback || undefined)
  const findName = label === undefined ? callerLater(channel, commit) : () => String(label)
  return () => [...(meta?.scope ?? []), findName()].join('/')
}

/**
 * What to call a commit: its label, else `fallback`, else the action that made it, else
 * "anonymous". Prefixed by its slice. Reads the call stack, so call it from an observer.
 */
export const actionName = <T>(
  channel: Channel<T>,
  commit: FullCommit<T>,
  fallback?: string,
): string => nameLater(channel, commit, fallback)()
