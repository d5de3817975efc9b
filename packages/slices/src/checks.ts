// Development only. Every caller guards these, so production builds drop this file.
import { describe, isCollection, isObject, isPlainObject, storeLabel } from '@stapel/core/internal'
import type { Link } from './slice/build.js'
import type { MountedSlice } from './mount/mount.js'

/** Throws unless `members` is an object of functions. */
export function checkFunctions(caller: string, members: unknown, example: string): void {
  const advice = `Write ${caller}(${example}).`
  if (!isPlainObject(members)) {
    throw new TypeError(
      `[stapel/slices] ${caller}() needs an object of functions, but got ${describe(members)}. ${advice}`,
    )
  }
  for (const [key, member] of Object.entries(members)) {
    if (typeof member === 'function') continue
    throw new TypeError(
      `[stapel/slices] "${key}" in ${caller}() must be a function, but is ${describe(member)}. ${advice}`,
    )
  }
}

/** Throws unless `caller` was given a function. */
export function checkFunction(caller: string, given: unknown, example: string): void {
  if (typeof given === 'function') return
  throw new TypeError(
    `[stapel/slices] ${caller}() needs a function, but got ${describe(given)}. Write ${caller}(${example}).`,
  )
}

export const checkMounts = (configs: unknown): void =>
  checkFunctions('slices', configs, '{ cart: slice({ items: [] }) }')

/** Checks what a mounted config function returned. */
export function checkMounted({ key, channel }: MountedSlice): void {
  if (typeof channel.state !== 'function') return
  throw new TypeError(
    `[stapel/slices] The slice "${key}" returned a function, not state. Something was probably mounted without being called: write task(fn), not task.`,
  )
}

/** Checks a slice's initial state that is not a plain object. */
export function checkValue(initial: unknown, links: Link[]): void {
  const isData =
    [Array, Map, Set, Date].some((kind) => initial instanceof kind) || isCollection(initial)
  if (isObject(initial) && !isData) {
    throw new TypeError(
      '[stapel/slices] The state of slice() cannot be a class instance. Put it under a key: slice(() => ({ client: new Client() })).',
    )
  }
  if (links.some((link) => 'derivations' in link)) {
    throw new TypeError(
      `[stapel/slices] derive() needs a slice of an object, but this one holds ${describe(initial)}. Put it under a key: slice({ value }).`,
    )
  }
}

/** Catches a config function in place of a slice's data. */
export function checkInitial(initial: unknown): void {
  if (typeof initial !== 'function' || !initial.length) return
  throw new TypeError(
    '[stapel/slices] slice() needs initial data, but got a config function. Write slice({ count: 0 }).actions((set) => ({ ... })), or mount the function as it is.',
  )
}

/** Throws if an action or a derived value would take the place of data. */
export function checkName(data: object, key: string): void {
  const own = Object.getOwnPropertyDescriptor(data, key)
  if (!own || own.get || typeof own.value === 'function') return
  throw new TypeError(
    `[stapel/slices] "${key}" is already a key of the slice's data. Give the action or derived value another name.`,
  )
}

export const notAnObject = (name: unknown, state: unknown): string =>
  `[stapel/slices] The state of ${storeLabel(name)} must stay a plain object, but an update made it ${describe(state)}. Return the keys that change, or add the immer middleware to change a draft.`

export function warnKept(key: string, storeName: unknown, refused: unknown): void {
  console.warn(
    `[stapel/slices] The slice "${key}" of ${storeLabel(storeName)} was kept as it is: it is an object, and cannot become ${describe(refused)}. Set an object, or migrate the stored data to one.`,
  )
}
