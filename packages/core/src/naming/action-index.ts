// Which functions of a state are its actions, by the names that they have in a call stack.
import { isObject, isPlainObject, kindOf } from '../structure/objects.js'

export interface Action {
  key: string
  run: object
}

type Actions = Map<string, Action>

/** What is known of the actions of one store or slice. */
export interface ActionIndex {
  /** Those of the initial state. */
  byName: Actions
  /** Whether the state has had so many keys that it is taken for a record of data. */
  isWide: boolean
}

// Actions sit near the root. The limits keep a large record of data from being searched.
const MAX_DEPTH = 3
const MAX_KEYS = 500

const isRecord = (value: unknown): value is object => kindOf(value) === 'Object'

/** By descriptor, so that no getter runs. */
const storedAt = (state: object, key: string): unknown =>
  Object.getOwnPropertyDescriptor(state, key)?.value

function addAction(actions: Actions, key: string, run: { name: string }): void {
  if (key) actions.set(key, { key, run })
  const name = String(run.name).replace('bound ', '')
  // A minifier gives the same short names to functions all over a bundle.
  if (name.length > 2 && !actions.has(name)) actions.set(name, { key, run })
}

interface Level {
  actions: Actions
  /** The objects that may hold more. */
  nested: object[]
  isWide: boolean
}

// A slice's initial state is part of the store's, and is listed once for both.
const levels = /* @__PURE__ */ new WeakMap<object, Level>()

function levelOf(state: object): Level {
  const known = levels.get(state)
  if (known) return known
  const keys = Object.keys(state)
  const level: Level = { actions: new Map(), nested: [], isWide: keys.length > MAX_KEYS }
  for (const key of keys.slice(0, MAX_KEYS)) {
    const value = storedAt(state, key)
    if (typeof value === 'function') addAction(level.actions, key, value)
    else if (!level.isWide && isPlainObject(value)) level.nested.push(value)
  }
  levels.set(state, level)
  return level
}

const indexes = /* @__PURE__ */ new WeakMap<object, ActionIndex>()

/** Searches an initial state, once. */
export function indexActions(initial: unknown): ActionIndex {
  if (!isRecord(initial)) return { byName: new Map(), isWide: isObject(initial) }
  const known = indexes.get(initial)
  if (known) return known
  const index: ActionIndex = { byName: new Map(), isWide: levelOf(initial).isWide }
  let holders = new Set([initial])
  for (let depth = 0; depth <= MAX_DEPTH; depth++) {
    const found = [...holders].map(levelOf)
    for (const [name, action] of found.flatMap(({ actions }) => [...actions]))
      if (name === action.key || !index.byName.has(name)) index.byName.set(name, action)
    holders = new Set(found.flatMap(({ nested }) => nested))
  }
  indexes.set(initial, index)
  return index
}

/** The action called `name`: one of the initial state, or one that was set at the top of `state`. */
export function findAction(index: ActionIndex, state: unknown, name: string): Action | undefined {
  const known = index.byName.get(name)
  if (known || !name || !isRecord(state)) return known
  const run = storedAt(state, name)
  if (typeof run === 'function') return { key: name, run }
  if (index.isWide) return undefined
  const level = levelOf(state)
  index.isWide = level.isWide
  return level.actions.get(name)
}
