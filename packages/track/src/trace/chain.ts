// Most selectors only walk down the state, as `(state) => state.rows[id].price` does. One that has
// no branch and calls no helper reads the same keys whatever it finds, so a single cheap run shows them.
import type { Path } from '../path-index/paths.js'
import { hasEntries, hasProperties, isGetter, kindOf, SIZE, step } from '../path-index/step.js'
import { chainFormOf, hasOperand, type ChainForm } from './source-hints.js'
import { toKey } from './stand-in.js'
import { noticingReads } from './store-reads.js'

/** The keys from the state down to the one value that a selector depends on. */
export type Chain = readonly unknown[]

type Selector = (state: unknown) => unknown

/** What a walk asked for, in order. */
interface Walk {
  keys: unknown[]
  /** Where a key was the argument of a method, the name of that. */
  methods: unknown[]
  readsStore: boolean
}

let walk: Walk | undefined

/** Answers every read and every call with itself. */
const recorder: object = /* @__PURE__ */ new Proxy(() => {}, {
  get: (_, key) => (walk!.keys.push(toKey(key)), recorder),
  apply(_, _receiver, [key]) {
    const { keys, methods } = walk!
    methods[keys.length - 1] = keys.pop()
    keys.push(key)
    return recorder
  },
})

const noteStoreRead = (): void => void (walk!.readsStore = true)

/** The keys of a walk as the index knows them. Undefined if it meets anything but plain data. */
function chainIn(state: unknown, { keys, methods }: Walk): Chain | undefined {
  let value = state
  for (let place = 0; place < keys.length; place++) {
    const kind = kindOf(value)
    // Nothing below a primitive can change while that stays.
    if (kind === 'Primitive' && typeof value !== 'function') return keys.slice(0, place)
    if (methods[place]) {
      if (!hasEntries(kind)) return undefined
    } else if (hasEntries(kind) && keys[place] === 'size') return [...keys.slice(0, place), SIZE]
    else if (!hasProperties(kind) || isGetter(kind, value, keys[place])) return undefined
    value = step(kind, value, keys[place])
  }
  return keys
}

function record(selector: Selector, form: ChainForm): Walk {
  const made: Walk = (walk = { keys: [], methods: [], readsStore: false })
  try {
    // A field may be a getter, as in `state.rows[route.id]`, and that may read a store.
    if (form === 'fields') noticingReads(noteStoreRead, () => selector(recorder))
    else selector(recorder)
  } finally {
    walk = undefined
  }
  return made
}

/** What all selectors with one source text share. An inline one is a new function at each render. */
export interface Source {
  text: string
  form: ChainForm
  /** The walk, if that is always the same. */
  walk: Walk | undefined
  /** The result depends on the keys and the state alone. */
  isBare: boolean
}

const sources = /* @__PURE__ */ new Map<string, Source>()

/** Undefined unless the selector is such a walk. */
export function sourceOf(selector: Selector): Source | undefined {
  const text = selector.toString()
  const known = sources.get(text)
  if (known) return known
  const form = chainFormOf(text)
  if (!form) return undefined
  const walk = form === 'fixed' ? record(selector, form) : undefined
  const source = { text, form, walk, isBare: !hasOperand(text) }
  sources.set(text, source)
  return source
}

/** What `selector` reads from `state`, if its walk goes through plain data. */
export function readChain(source: Source, selector: Selector, state: unknown): Chain | undefined {
  const made = source.walk ?? record(selector, source.form)
  return made.readsStore ? undefined : chainIn(state, made)
}

/** Whether `selector` takes the keys that lead to `end`, where another of its source has arrived. */
export function walksTo<W>(source: Source, selector: Selector, end: Path<W>): boolean {
  if (source.walk) return true
  const { keys, readsStore } = record(selector, source.form)
  let path = end
  for (let place = keys.length - 1; place >= 0; place--) {
    if (!path.parent || path.key !== keys[place]) return false
    path = path.parent
  }
  return !readsStore
}
