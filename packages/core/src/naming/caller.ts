// Finds, in the call stack of a commit, the function that made it.
import { findAction, type Action, type ActionIndex } from './action-index.js'
import { noteBody, ownerOfBody } from './async-bodies.js'
import type { Frame } from './call-stack.js'

export interface Caller {
  /** Absent where the engine gives the function none. */
  name?: string
  frame?: Frame
}

// Where React calls into an app. What lies beyond did not ask for the change.
const REACT_ENTRY =
  /^(executeDispatch|callCallback|renderWithHooks|commitHookEffect|react.stack.bottom.frame)/
const LIBRARY = /node_modules|^node:|^<anonymous>$|^native$|^\[native code\]$|^self-hosted/
// What `this` is when an action is called: a state, a draft, a store hook, a module or an event's source.
const ACTION_OWNER = /^(Object|Proxy|Function|Module|Timeout|Immediate|Window|\w+Element)$/
// The ways into a store, also as a bundler renames them to keep names apart: `setState2`, `batch$1`.
// In WebKit, which drops a function that ends in a call, `withContext` is all that is left of a slice's.
const STORE_ENTRY = /^_?(setState|batch|batch_batch|withContext)\$?\d*$/
// `set`, and what people call their wrappers of it: `loggedSet`, `customSetState`, `wrapped`.
const WRAPPER = /^_?set(State)?$|SetState$|(ed|ing|new|custom|my|inner|outer|safe)Set$|^wrap/

/**
 * Where the store's `publish` is, which as a key keeps its name in a minified build. A slice
 * publishes what `forward` hands it, inside the `publish` of its parent.
 */
const publishIn = (stack: Frame[]): number =>
  stack.findIndex(({ name }, index) => name === 'publish' && stack[index + 1]?.name !== 'forward')

/** The place from which a store calls its subscribers, given the call stack of an observer. */
export const deliveryIn = (stack: Frame[]): Frame | undefined => stack[publishIn(stack) - 1]

/** The frames that led to a commit, from the store's own `set` or the end of a batch outwards. */
export function framesOfSet(stack: Frame[], delivery: Frame | undefined): Frame[] {
  let outermost = publishIn(stack)
  // It may have come through a gate.
  while (stack[outermost + 1]?.name === 'publish') outermost++
  const frames = stack.slice(outermost + 1)
  // If a subscriber called `set`, the delivery to it is further out, and then an earlier `set`.
  const isDelivery = ({ name, place }: Frame, index: number): boolean =>
    name === delivery?.name &&
    place === delivery.place &&
    frames.slice(index + 1, index + 3).some((outer) => outer.name === 'publish')
  const end = frames.findIndex(
    (frame, index) => REACT_ENTRY.test(frame.name) || isDelivery(frame, index),
  )
  return end < 0 ? frames : frames.slice(0, end)
}

/** The action that `frame` is a call of. */
function actionAt(frame: Frame, index: ActionIndex, state: unknown): Action | undefined {
  const { name, path, alias = '', parent = '', owner } = frame
  const find = (name: string): Action | undefined => findAction(index, state, name)
  // In a key such as `cart.add`, what looks like an owner is none.
  if (owner && !ACTION_OWNER.test(owner) && !find(path)) return undefined
  // A key need not be an identifier. V8 puts the owner before it, and Firefox the outer functions.
  const key = path.replace(/^\w+\.|^.*<\//, '')
  return find(alias) ?? find(path) ?? find(key) ?? find(name || parent)
}

/** The innermost action of the store: wrappers and helpers may stand between it and `set`. */
export function storeAction(
  frames: Frame[],
  index: ActionIndex,
  state: unknown,
): Caller | undefined {
  let inApp = false
  let doubtful: Caller | undefined
  for (let at = 1; at < frames.length; at++) {
    const frame = frames[at]!
    const inLibrary = LIBRARY.test(frame.place)
    // A test runner or framework may have a `run` or `reset` too.
    if (inLibrary && inApp) continue
    inApp ||= !inLibrary
    const action = actionAt(frame, index, state)
    if (action) noteBody(index, action, frames, at)
    const name = action?.key ?? ownerOfBody(index, frame)
    // An action of such a name cannot be told from the store's own function.
    if (name && /^(set|setState|batch)$/.test(name)) doubtful ??= { name, frame }
    else if (name) return { name, frame }
  }
  return doubtful
}

const isShort = (name: string): boolean => name.length === 1 || name.length === 2

/** The frames outside the store and the wrappers of its `set`. The first of `frames` is the store's. */
function framesOutside(frames: Frame[]): Frame[] {
  const entry = frames.map(({ alias, name }) => STORE_ENTRY.test(alias ?? name)).lastIndexOf(true)
  const outside = frames.slice(Math.max(entry, 0) + 1)
  // With an owner, that was `store.setState` for certain, and no wrapper is left.
  if (!frames[entry]?.owner) while (WRAPPER.test(outside[0]?.name ?? '')) outside.shift()
  return outside
}

/** A function outside the state, such as an action in another file, that called the store. */
export function outsideCaller(frames: Frame[]): Caller {
  const outside = framesOutside(frames)
  // In a minified bundle only keys keep their names, and the rest may be the store's own functions.
  const isMinified = isShort(frames[0]?.name ?? '')
  const frame = outside.find(
    ({ alias, name, parent = '' }) => !isMinified || !isShort(alias ?? (name || parent)),
  )
  if (!frame || frame.async || LIBRARY.test(frame.place)) return { frame: outside[0] }
  const names = [frame.name.length > 2 ? '' : frame.alias, frame.name]
  // Node calls a timer's function by a key of its own.
  const name = names.find((name) => name && !name.startsWith('_on'))
  return { name, frame: name ? frame : outside[0] }
}
