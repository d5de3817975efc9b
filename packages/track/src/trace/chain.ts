// Most selectors only walk down the state, as `(state) => state.rows[id].price` does. One that has
// no branch and no call reads the same keys whatever it finds, so a single cheap run shows them.
import { isChain } from './source-hints.js'
import { toKey } from './stand-in.js'
import { kindOf, step } from '../path-index/step.js'

/** The keys from the state down to the one value that a selector returns. */
export type Chain = PropertyKey[]

let recorded: Chain = []

const recorder: object = /* @__PURE__ */ new Proxy(
  {},
  { get: (_, key) => (recorded.push(toKey(key)), recorder) },
)

/** What `selector` reads from `state`, if it is such a walk through plain data. */
export function readChain(
  selector: (state: unknown) => unknown,
  state: unknown,
): Chain | undefined {
  if (!isChain(String(selector))) return undefined
  const keys: Chain = (recorded = [])
  selector(recorder)
  let value = state
  for (const key of keys) {
    const kind = kindOf(value)
    if (
      kind !== 'array' &&
      (kind !== 'object' || Object.getOwnPropertyDescriptor(value, key)?.get)
    ) {
      return undefined
    }
    value = step(kind, value, key)
  }
  return keys
}
