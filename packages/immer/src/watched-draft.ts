// Development only. Immer does not say what a recipe read, nor that it wrote a value that was there
// already. A proxy in front of each draft does, at a cost that follows the recipe and not the state.
import { isObject } from '@stapel/core/internal'
import { isDraft, isDraftable } from 'immer'

/** The last key on the way from the root of the state to a value. */
export interface Place {
  key: unknown
  above: Place | undefined
}

export interface Watcher {
  /** The recipe got hold of an object that immer cannot draft. */
  onUndrafted(value: object, place: Place | undefined): void
  /** The recipe put `value` into `draft`, whether or not that changed it. Both as it sees them. */
  onWrite(draft: object, value: unknown): void
}

type Fields = Record<PropertyKey, unknown>
type Method = (...args: unknown[]) => unknown

/** What the proxies of one run of a recipe share. */
interface Run {
  watcher: Watcher
  root: DraftHandler | undefined
  /** Those below the root, by their draft and by their proxy. Many recipes never go there. */
  below: Map<unknown, DraftHandler> | undefined
}

/** The handler that `value` is the draft or the proxy of. */
const handlerOf = ({ root, below }: Run, value: unknown): DraftHandler | undefined =>
  value === root!.draft || value === root!.proxy ? root : below?.get(value)

const unwrap = (run: Run, value: unknown): unknown => handlerOf(run, value)?.draft ?? value

function wrap(run: Run, value: unknown, place: Place | undefined): unknown {
  if (!isObject(value)) return value
  const known = handlerOf(run, value)
  if (known) return known.proxy
  if (!isDraft(value)) return undrafted(run.watcher, value, place)
  const handler = new DraftHandler(run, value, place)
  run.below ??= new Map()
  run.below.set(value, handler).set(handler.proxy, handler)
  return handler.proxy
}

function undrafted(watcher: Watcher, value: object, place: Place | undefined): object {
  if (!isDraftable(value)) watcher.onUndrafted(value, place)
  return value
}

/** A method of a drafted Map or Set, which hands out its values by calls and not as properties. */
function callOnDraft(
  { run, draft, place, proxy }: DraftHandler,
  name: PropertyKey,
  args: unknown[],
): unknown {
  const child = (value: unknown, key: unknown): unknown => wrap(run, value, { key, above: place })
  const pair = ([key, value]: unknown[]): unknown[] => [
    key === value ? child(key, '*') : key,
    child(value, key),
  ]
  if (name === 'forEach') {
    const [visit, thisArg] = args as [Method, unknown]
    const visitWrapped: Method = (value, key) =>
      visit.call(thisArg, ...pair([key, value]).reverse(), proxy)
    return (draft.forEach as Method)(visitWrapped)
  }
  if (name === 'set' || name === 'add') run.watcher.onWrite(proxy, args[args.length - 1])
  const result = (draft[name] as Method)(...args.map((arg) => unwrap(run, arg)))
  if (name === 'get' || result === draft) return child(result, args[0])
  const isMap = draft instanceof Map
  if (name === 'entries' || (name === Symbol.iterator && isMap)) return mapped(result, pair)
  const listsValues = name === 'values' || name === Symbol.iterator || (name === 'keys' && !isMap)
  return listsValues ? mapped(result, (value) => child(value, '*')) : result
}

const TAKES_CALLBACK = /^(every|filter|find.*|some|sort)$/
const INSERTS = /^(push|splice|unshift)$/
const RETURNS_LIST = /^(concat|filter|flat|slice|splice)$/

/**
 * A method that `enableArrayMethods` has put in the place of an array's own. It works on the draft
 * whatever `this` is, so the recipe would meet a draft there that it knows by its proxy elsewhere.
 */
function callOnList(
  { run, draft, place, proxy }: DraftHandler,
  name: string,
  args: unknown[],
): unknown {
  const itemPlace = { key: '*', above: place }
  const item = (value: unknown): unknown => wrap(run, value, itemPlace)
  // A callback gets the items as they are stored, and only those that were read before are drafts.
  const stored = (value: unknown): unknown => (isDraft(value) ? item(value) : value)
  const given = args.map((arg) => unwrap(run, arg))
  const [callback] = args
  if (TAKES_CALLBACK.test(name) && typeof callback === 'function') {
    let view: object | undefined
    given[0] = function (this: unknown, value: unknown, indexOrOther: unknown, list?: Fields) {
      view ??= list && new Proxy(list, { get: (_, key) => stored(list[key]) })
      return callback.call(this, stored(value), stored(indexOrOther), view)
    }
  }
  if (INSERTS.test(name)) for (const arg of args) run.watcher.onWrite(proxy, arg)
  const result = (draft[name] as Method)(...given)
  return RETURNS_LIST.test(name) ? (result as unknown[]).map(item) : item(result)
}

const isReplacedMethod = (list: unknown, key: PropertyKey, value: unknown): boolean =>
  Array.isArray(list) && key in Array.prototype && value !== Object.getPrototypeOf(list)[key]

function* mapped(iterator: unknown, map: (item: never) => unknown): Generator<unknown> {
  const items = { [Symbol.iterator]: () => iterator as Iterator<never> }
  for (const item of items) yield map(item)
}

class DraftHandler implements ProxyHandler<object> {
  readonly proxy: object

  constructor(
    readonly run: Run,
    readonly draft: Fields,
    readonly place: Place | undefined,
  ) {
    // The draft is not the target, since the engine would check each trap's answer against it.
    this.proxy = new Proxy(Array.isArray(draft) ? [] : {}, this)
  }

  get(_: object, key: PropertyKey): unknown {
    const { run, draft, place } = this
    const value = draft[key]
    if (typeof value === 'object') return wrap(run, value, { key, above: place })
    if (typeof value !== 'function') return value
    if (isReplacedMethod(draft, key, value))
      return (...args: unknown[]) => callOnList(this, key as string, args)
    const isMethod = key !== 'constructor' && (draft instanceof Map || draft instanceof Set)
    return isMethod ? (...args: unknown[]) => callOnDraft(this, key, args) : value
  }

  set(_: object, key: PropertyKey, value: unknown, proxy: object): boolean {
    this.run.watcher.onWrite(proxy, value)
    this.draft[key] = unwrap(this.run, value)
    return true
  }

  has(_: object, key: PropertyKey): boolean {
    return key in this.draft
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.draft)
  }

  getOwnPropertyDescriptor(_: object, key: PropertyKey): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.draft, key)
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.draft)
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    return Reflect.setPrototypeOf(this.draft, prototype)
  }

  defineProperty(_: object, key: PropertyKey, property: PropertyDescriptor): boolean {
    return Reflect.defineProperty(this.draft, key, property)
  }

  deleteProperty(_: object, key: PropertyKey): boolean {
    return Reflect.deleteProperty(this.draft, key)
  }
}

/** Something that a recipe cannot tell from `draft`, and that tells `watcher` what is done to it. */
export function watchDraft(draft: unknown, watcher: Watcher): unknown {
  if (!isObject(draft)) return draft
  if (!isDraft(draft)) return undrafted(watcher, draft, undefined)
  const run: Run = { watcher, root: undefined, below: undefined }
  run.root = new DraftHandler(run, draft, undefined)
  return run.root.proxy
}
