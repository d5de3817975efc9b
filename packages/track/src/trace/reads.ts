// What a finished run on stand-ins says about the values that it read.
import { contentsOf, isObject } from '@stapel/core/internal'
import { hasProperties } from '../path-index/step.js'
import type { Read, Run, Scans } from './probe.js'
import { keysOfCompared } from './source-hints.js'

const MAX_RESULT_DEPTH = 6

/**
 * Whether a probed result is the expected one, with stand-ins in place of parts of the state. It
 * also notes where each stand-in was returned.
 */
export function agrees(run: Run, probed: unknown, expected: unknown, depth = 0): boolean {
  if (Object.is(probed, expected)) return true
  const read = run.standIns.get(probed)
  if (read) {
    read.returned++
    read.depth = Math.max(read.depth, depth)
    return read.value === expected
  }
  if (!isObject(probed) || !isObject(expected) || depth > MAX_RESULT_DEPTH) return false
  if (Object.getPrototypeOf(probed) !== Object.getPrototypeOf(expected)) return false
  const parts = contentsOf(probed)
  const others = contentsOf(expected)
  if (!parts || parts.length !== others?.length) return false
  return parts.every((part, index) => agrees(run, part, others[index], depth + 1))
}

/** Everything that was read below `read`, at any depth. */
export function readsBelow(read: Read, into: Read[] = []): Read[] {
  read.children?.forEach((child) => {
    into.push(child)
    readsBelow(child, into)
  })
  return into
}

function pinOf(read: Read, comparedKeys: unknown[]): Read['pin'] {
  const { kind, children, fetched, used, returned } = read
  // It was fetched for something other than reading from it.
  if (!children || returned || fetched > used) return 'value'
  // A proxy cannot see `===`, so the object that a value is taken from may also have been compared.
  // For the objects on the way to that one, see path-index/comparers.ts.
  const givesValue = [...children.values()].some((child) => child.kind === 'Primitive')
  if (givesValue && hasProperties(kind)) return 'identity'
  return comparedKeys.some((key) => !key || children.has(key)) ? 'identity' : undefined
}

/**
 * Pins the objects whose identity may matter, and tells whether there are any: a stand-in equals
 * nothing, so only an exact run shows what the selector reads when it gets the objects themselves.
 * `functions` are those that may have run.
 */
export function pinObjects(reads: Read[], functions: unknown[]): boolean {
  const comparedKeys = functions.flatMap((fn) => keysOfCompared(String(fn)))
  const standIns = reads.filter(({ kind, real }) => kind !== 'Primitive' && !real)
  for (const read of standIns) {
    read.pin = pinOf(read, comparedKeys)
    read.real = !!read.pin || read.whole
  }
  return standIns.some(({ real }) => real)
}

/** Where below `read` the selector went through all of a container. It holds no values. */
export function scansBelow(read: Read): Scans | undefined {
  let found: Map<unknown, Scans> | undefined
  read.children?.forEach((child, key) => {
    const scans = child.scans === true || scansBelow(child)
    if (scans) (found ??= new Map()).set(key, scans)
  })
  return found
}
