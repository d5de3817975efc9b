// Most selectors only walk down the state, as `(state) => state.rows[id].price` does. One that has
// no branch and calls no helper reads the same keys whatever it finds, so a single cheap run shows them.
import { hasEntries, hasProperties, isGetter, kindOf, SIZE, step } from '../path-index/step.js'
import { isChain } from './source-hints.js'
import { toKey } from './stand-in.js'
import { noticingReads } from './store-reads.js'

/** The keys from the state down to the one value that a selector depends on. */
export type Chain = unknown[]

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
    } else if (hasEntries(kind) && keys[place] === 'size') keys[place] = SIZE
    else if (!hasProperties(kind) || isGetter(kind, value, keys[place])) return undefined
    value = step(kind, value, keys[place])
  }
  return keys
}

/** What `selector` reads from `state`, if it is such a walk through plain data. */
export function readChain(
  selector: (state: unknown) => unknown,
  state: unknown,
): Chain | undefined {
  if (!isChain(String(selector))) return undefined
  const made: Walk = (walk = { keys: [], methods: [], readsStore: false })
  try {
    // The key may come from a getter, as in `state.rows[route.id]`, which may read a store.
    noticingReads(noteStoreRead, () => selector(recorder))
  } finally {
    walk = undefined
  }
  return made.readsStore ? undefined : chainIn(state, made)
}
