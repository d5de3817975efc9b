// Development only. Immer hands a class instance without `immerable` to the recipe as it is, so a
// change to it alters the previous state too and renders nothing.
import { isObject, storeLabel } from '@stapel/core/internal'
import { isDraftable } from 'immer'

type Found = [path: string, instance: object]

// A frozen container cannot gain an instance, so each is searched once.
const searched = /* @__PURE__ */ new WeakMap<object, Found[]>()

const NONE: Found[] = []

function findInstances(value: object, visiting: Set<object>): Found[] {
  if (!isDraftable(value)) return [['', value]]
  const known = searched.get(value)
  if (known || visiting.has(value)) return known ?? NONE
  visiting.add(value)
  let found = NONE
  const visit = (child: unknown, key: unknown): void => {
    if (!isObject(child)) return
    for (const [path, instance] of findInstances(child, visiting)) {
      if (found === NONE) found = []
      found.push([`.${isObject(key) ? '*' : String(key)}${path}`, instance])
    }
  }
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) value.forEach(visit)
  else for (const [key, child] of dataEntries(value)) visit(child, key)
  if (Object.isFrozen(value)) searched.set(value, found)
  return found
}

/** Own values, without running getters. */
const dataEntries = (object: object): [string, unknown][] =>
  Object.keys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)!.value])

// Enough to see `wallet.balance = 1` and `wallet.coins.push(1)` without walking a whole scene graph.
const DEPTH = 2
const WIDTH = 100

function fingerprint(value: unknown, depth: number, into: unknown[] = []): unknown[] {
  into.push(value)
  if (!isObject(value) || !depth || ArrayBuffer.isView(value)) return into
  if (value instanceof Date) into.push(+value)
  else if (value instanceof Map || value instanceof Set) into.push(value.size)
  else {
    const children = Array.isArray(value) ? value : dataEntries(value).map(([, child]) => child)
    into.push(children.length)
    for (const child of children.slice(0, WIDTH)) fingerprint(child, depth - 1, into)
  }
  return into
}

/** Notes the instances in `state`, and returns a function that warns of the first one changed since. */
export function watchInstances(state: unknown, storeName?: string): () => void {
  const instances = isObject(state) ? findInstances(state, new Set()) : NONE
  const before = instances.map(([, instance]) => fingerprint(instance, DEPTH))
  return () => {
    const changed = instances.find(([, instance], index) =>
      fingerprint(instance, DEPTH).some((part, at) => !Object.is(part, before[index]![at])),
    )
    if (!changed) return
    const [path, instance] = changed
    console.warn(
      `[stapel/immer] An update of ${storeLabel(storeName)} mutated the ${instance.constructor?.name} instance at state${path} in place, because immer cannot draft it. Add [immerable] = true to the class, or assign a new instance.`,
    )
  }
}
