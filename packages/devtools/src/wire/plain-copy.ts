import { isObject } from '@stapel/core/internal'
import type { Settings } from '../types.js'

export type Replacer = (key: string, value: unknown) => unknown

export const replacerOf = ({ serialize }: Settings): Replacer | undefined =>
  isObject(serialize) ? serialize.replacer : undefined

/** The JSON form of `value`, with cycles cut. As in the extension, `replacer` comes before `toJSON`. */
export function plainCopy<T>(value: T, replacer?: Replacer): T {
  // The objects from the root to the one being written, as they were given and as they are written.
  const path: { given: unknown; written: unknown }[] = []

  function write(this: Record<string, unknown>, key: string, json: unknown): unknown {
    while (path.length && path[path.length - 1]!.written !== this) path.pop()
    const given = this[key]
    if (path.some((outer) => outer.given === given || outer.written === json)) return '[CIRCULAR]'
    const replaced = replacer ? replacer(key, given) : given
    const written = Object.is(replaced, given) ? json : jsonOf(replaced)
    if (isObject(written)) path.push({ given, written })
    return written
  }
  const text: string | undefined = JSON.stringify(value, write)
  return text && JSON.parse(text)
}

const jsonOf = (value: unknown): unknown =>
  isObject(value) && typeof value.toJSON === 'function' ? value.toJSON() : value
