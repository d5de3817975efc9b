// Checks for wrong calls. Every caller guards them, so production builds drop this file.
import {
  CHANNEL,
  describe,
  isPlainObject,
  storeLabel,
  warnOfUnknownOptions,
} from '@stapel/core/internal'
import { pickedShape } from './pick-items.js'

export function checkOptions(options: unknown, storeName: string | undefined): void {
  // A stack hands each middleware the name, also where none has given it to the store.
  const name = storeName ?? (options as { name?: unknown } | null | undefined)?.name
  const store = storeLabel(name)
  // A function is `get`: undoable itself was taken for a config function, which `create` explains.
  if (options == null || (typeof options === 'function' && CHANNEL in options)) return
  if (typeof options !== 'object') {
    throw new TypeError(
      `[stapel/history] undoable() takes the options of ${store} as an object, but got ${describe(options)}. Write undoable(config, { limit: 50 }).`,
    )
  }
  warnOfUnknownOptions('undoable', options, ['limit', 'partialize', 'groupMs', 'maxGroupMs'], name)
  const { limit, groupMs, maxGroupMs, partialize } = options as Record<string, unknown>
  for (const [option, value] of Object.entries({ limit, groupMs, maxGroupMs })) {
    if (value === undefined || (typeof value === 'number' && value >= 0)) continue
    throw new TypeError(
      `[stapel/history] The ${option} option of ${store} must be a number, 0 or more, but is ${typeof value === 'string' ? `"${value}"` : String(value)}.`,
    )
  }
  if (partialize !== undefined && typeof partialize !== 'function') {
    throw new TypeError(
      `[stapel/history] The partialize option of ${store} must be a function, but is ${describe(partialize)}. Write partialize: ({ text }) => ({ text }).`,
    )
  }
}

/** What of `part` has no place in `state`, as it reads in a message. */
function findMisfit(state: Record<string, unknown>, part: unknown): string | undefined {
  if (!isPlainObject(part)) return describe(part)
  for (const [key, value] of Object.entries(part)) {
    if (value === undefined) continue
    if (!(key in state)) return `the key "${key}", which the state lacks`
    const [picked, whole] = [pickedShape(value), pickedShape(state[key])]
    if (picked && whole && picked !== whole) return `"${key}" as another kind, ${picked}`
  }
}

/** Warns, and returns true, if an undo could not tell where in `state` the covered `part` belongs. */
export function warnOfShape(state: unknown, part: unknown, name: string | undefined): boolean {
  const found = part !== state && isPlainObject(state) && findMisfit(state, part)
  if (!found) return false
  console.warn(
    `[stapel/history] partialize of ${storeLabel(name)} returned ${found}, so undo cannot put it back. Keep the state's own shape: ({ doc }) => ({ doc }), not (state) => state.doc.`,
  )
  return true
}

export function checkChange(method: string, change: unknown, name: string | undefined): void {
  if (typeof change === 'function') return
  throw new TypeError(
    `[stapel/history] history.${method}() of ${storeLabel(name)} needs a function, but got ${describe(change)}. Write history.${method}(() => { ... }), with the changes inside.`,
  )
}

export function warnOfAsyncIgnore(result: unknown, name: string | undefined): void {
  if (!(result instanceof Promise)) return
  console.warn(
    `[stapel/history] history.ignore() of ${storeLabel(name)} got an async function, but ends at its first await, so that the user's edits in the meantime are still steps. Wrap each set in an ignore() of its own.`,
  )
}
