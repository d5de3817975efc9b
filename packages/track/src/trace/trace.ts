// Finds what a selector depends on. Its value always comes from a run on the real state; a run on
// stand-ins is believed only if it comes to the same result.
import { isObject, type Channel, type Watched } from '@stapel/core/internal'
import { readChain, type Chain } from './chain.js'
import { contentsOf } from '../contents.js'
import { newRead, runProbe, type Read, type Run } from './probe.js'
import { mayCompare, mayReadElsewhere, mayReadRef } from './source-hints.js'

/** What a selector read, from the state down. `never`: its reads cannot be tracked. */
export type Trace = Read | Chain | 'not now' | 'never'

/** How far into the state stand-ins go. */
type Reach = 'paths' | 'fields'

const MAX_RESULT_DEPTH = 6

/** Whether a probed result is the expected one, with stand-ins in place of parts of the state. */
function agrees(run: Run, probed: unknown, expected: unknown, depth = 0): boolean {
  if (Object.is(probed, expected)) return true
  const read = run.standIns.get(probed)
  if (read) {
    read.returned++
    return read.value === expected
  }
  if (!isObject(probed) || !isObject(expected) || depth > MAX_RESULT_DEPTH) return false
  if (Object.getPrototypeOf(probed) !== Object.getPrototypeOf(expected)) return false
  const parts = contentsOf(probed)
  const others = contentsOf(expected)
  if (!parts || parts.length !== others?.length) return false
  return parts.every((part, index) => agrees(run, part, others[index], depth + 1))
}

function everyRead(read: Read, into: Read[] = []): Read[] {
  into.push(read)
  read.children?.forEach((child) => everyRead(child, into))
  return into
}

const holdsPrimitive = ({ kind, children }: Read): boolean =>
  (kind === 'object' || kind === 'array') &&
  [...children!.values()].some((child) => child.kind === 'primitive')

/** Pins the objects whose identity may matter, and tells whether that calls for an exact run. */
function pin(reads: Read[], compares: boolean, isFresh: boolean): boolean {
  let doubtful = false
  for (const read of reads) {
    if (read.kind === 'primitive' || read.real) continue
    // Fetched for something other than reading from it or returning it.
    const escaped = !read.whole && read.fetched > read.used + read.returned
    read.pinned = escaped || !!read.returned || !read.children || (compares && holdsPrimitive(read))
    // A result that is new each time renders each time, and so shows changes made in place.
    if (isFresh && read.returned) read.whole = true
    if (escaped || (compares && read.pinned && !read.whole)) doubtful = true
    read.real = read.pinned || read.whole
  }
  return doubtful
}

function attempt(
  channel: Channel,
  selector: Watched['selector'],
  reach: Reach,
  expected: unknown,
  isFresh: boolean,
): Read | undefined {
  const root = newRead(channel.state)
  const holds = (run: Run): boolean => !run.failed && agrees(run, run.result, expected)
  const run = runProbe(channel, selector, root, reach === 'fields')
  if (!holds(run)) return undefined

  const source = [selector, ...run.functions].join('\n')
  let reads = everyRead(root)
  if (reach === 'paths' && pin(reads.slice(1), mayCompare(source), isFresh)) {
    if (!holds(runProbe(channel, selector, root, true))) return undefined
    reads = everyRead(root)
  }

  const readsRef = mayReadRef(source) && !reads.some(({ children }) => children?.has('current'))
  // Nothing shows what is read from an instance, nor when it changes.
  const usesInstance = reads.some(
    ({ kind, value }) =>
      kind === 'instance' &&
      value !== expected &&
      (isFresh || !isObject(expected) || !contentsOf(expected)?.includes(value)),
  )
  if (root.returned || readsRef || usesInstance || mayReadElsewhere(source)) root.whole = true
  return root
}

/** Returns a function that traces selectors against the channel's current state. */
export function createTracer(channel: Channel): (selection: Watched) => Trace {
  // Selectors that remember one result, and lose it to a probe. Known by their source, because an
  // inline selector is a new function at each render.
  const forgetful = new Map<string, Reach[]>()

  return ({ selector, equal, value }) => {
    const { state } = channel
    const { kind } = newRead(state)
    if (kind === 'primitive' || kind === 'instance' || kind === 'date') return 'not now'
    const chain = !equal && readChain(selector, state)
    if (chain) return chain
    let expected = selector(state)
    if (equal && !equal(expected, expected)) return 'never'
    const isKept =
      isObject(expected) && (expected === value || (!!equal && selector(state) === expected))
    const isFresh = isObject(expected) && !isKept && !equal

    const reaches = (forgetful.size && forgetful.get(String(selector))) || ['paths', 'fields']
    for (const [index, reach] of reaches.entries()) {
      const root = attempt(channel, selector, reach, expected, isFresh)
      // Another real run, so that a selector with a memory is left holding real objects.
      const again = isKept ? selector(state) : expected
      if (!Object.is(again, expected)) forgetful.set(String(selector), reaches.slice(index + 1))
      // A selector that reads nothing from the state gets its value from somewhere else.
      else if (root) return root.whole || !root.children ? 'never' : root
      expected = again
    }
    return 'never'
  }
}
