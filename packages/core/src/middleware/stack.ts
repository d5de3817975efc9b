import { CHANNEL } from '../store/channel.js'
import { checkConfig, describe, storeLabel } from '../checks.js'
import { DEV } from '../environment.js'
import { isPlainObject } from '../structure/objects.js'
import type { CheckedEntries, InferredAs, Stack, StackEntry } from './stack-types.js'
import type { Config } from '../types.js'

type Wrap = (config: Config<unknown>, options: unknown) => Config<unknown>

/** Objects are laid over each other and over the name. Any other option stands alone. */
function joinOptions(name: unknown, shared: unknown, own: unknown): unknown {
  const given = [shared, own].filter((options) => options != null && typeof options !== 'boolean')
  const last = given[given.length - 1]
  if (last !== undefined && !isPlainObject(last)) return last
  return Object.assign(name === undefined ? {} : { name }, ...given.filter(isPlainObject))
}

/**
 * Names a list of middleware, outermost first, to apply to many stores. An entry is a middleware,
 * `[middleware, shared options]`, or false. Each store gives its name, and under an entry's key its
 * own options or a flag.
 *
 * @example
 * const app = stack({ devtools, persist: [persist, { version: 1 }], immer })
 * const useCart = create<Cart>()(app(config, { name: 'cart', devtools: false }))
 */
export function stack<const E extends Record<string, StackEntry>>(
  entries: CheckedEntries<E> | InferredAs<E, E>,
): Stack<E>
export function stack(entries: Record<string, StackEntry>): unknown {
  if (DEV) checkEntries(entries)
  return (config: Config<unknown>, given?: Record<string, unknown>) => {
    const options = given ?? {}
    const { name } = options
    if (DEV) {
      checkConfig('stack({ ... })', config, name)
      checkOptions(entries, options)
    }
    return Object.entries(entries).reduceRight((inner, [key, entry]) => {
      const [middleware, shared] = (Array.isArray(entry) ? entry : [entry]) as [Wrap, unknown]
      const own = options[key]
      if (!middleware || (own ?? shared) === false) return inner
      if (DEV) checkName(key, shared, name)
      const joined = joinOptions(name, typeof shared === 'function' ? shared(name) : shared, own)
      if (DEV) warnOfIgnored(key, middleware, joined, name)
      return middleware(inner, joined)
    }, config)
  }
}

function checkEntries(entries: unknown): void {
  if (!isPlainObject(entries)) {
    throw new TypeError(
      `[stapel] stack() needs an object of middleware, but got ${describe(entries)}. Write stack({ devtools, persist, immer }): a store gives its options under those keys.`,
    )
  }
  for (const [key, entry] of Object.entries(entries)) {
    if (key === 'name') {
      throw new TypeError(
        '[stapel] A stack entry cannot be called "name": that key holds the name of each store.',
      )
    }
    const middleware: unknown = Array.isArray(entry) ? entry[0] : entry
    if (middleware && typeof middleware !== 'function') {
      throw new TypeError(
        `[stapel] The stack entry "${key}" is ${describe(middleware)}. Give a middleware, [middleware, options], or false.`,
      )
    }
  }
}

function checkOptions(entries: object, options: unknown): void {
  if (typeof options === 'function' && CHANNEL in options) {
    throw new TypeError(
      "[stapel] A stack was passed without being called. Write create(app(config, { name: 'cart' })), not create(app).",
    )
  }
  if (!isPlainObject(options)) {
    throw new TypeError(
      `[stapel] A stack takes its options as an object, but got ${describe(options)}. Write { name: 'cart' }.`,
    )
  }
  const unknown = Object.keys(options).find((key) => key !== 'name' && !(key in entries))
  if (unknown) {
    throw new TypeError(
      `[stapel] The options of ${storeLabel(options.name)} have "${unknown}", which is not in its stack (${Object.keys(entries).join(', ')}). Put a middleware's options under its key.`,
    )
  }
}

/** Whether `middleware` has one parameter. Its `length` leaves out a second that has a default. */
function takesOnlyConfig(middleware: Wrap): boolean {
  const source = String(middleware)
  return /^([\w$]+\s*=>|[\w$\s]*\(\s*[\w$]+\s*\))/.test(source) && !/\barguments\b/.test(source)
}

function warnOfIgnored(key: string, middleware: Wrap, options: unknown, name: unknown): void {
  const given = isPlainObject(options)
    ? Object.keys(options).flatMap((option) => (option === 'name' ? [] : `"${option}"`))
    : [describe(options)]
  if (!given.length || !takesOnlyConfig(middleware)) return
  console.warn(
    `[stapel] The stack entry "${key}" takes no options, so ${storeLabel(name)} ignores ${given.join(', ')}. Give it true or false.`,
  )
}

/** Stores with no name would all get the same options, and so share a key such as "app:undefined". */
function checkName(key: string, shared: unknown, name: unknown): void {
  if (name !== undefined || typeof shared !== 'function' || !shared.length) return
  throw new TypeError(
    `[stapel] The stack entry "${key}" makes its options from the store's name, but the store has none. Write app(config, { name: 'cart' }).`,
  )
}
