// What `tracked` says in development.
import { storeLabel, WRAPPED, type Channel, type Watched } from '@stapel/core/internal'
import { keysTo, type Path } from '../path-index/paths.js'
import { SIZE } from '../path-index/step.js'
import type { Watcher } from '../selections/watcher.js'
import type { Obstacle } from '../trace/trace.js'

const MAX_SOURCE_LENGTH = 160

/** Two are left out, since those selectors ask for nothing better: one of all the state, one of none. */
const REASONS: Partial<Record<Obstacle, string>> = {
  keys: 'it lists or spreads the keys of the whole state. Read the fields that it needs',
  store: 'it reads another store. Read that one with a hook of its own, and use the value here',
  clock: 'it reads the clock. Keep the time in the state, or pass it in as a prop',
  ref: 'it reads a ref. Keep that value in state, or pass it in as a prop',
  instance:
    'it reads from an instance of a class, whose changes cannot be seen. Select the instance, or keep plain data in the state',
  result:
    'its result differs from run to run, or holds a new function or a new instance of a class. Select the data, and build the rest in the component',
  equality: 'its equality function finds a value unequal to itself',
}

const said = /* @__PURE__ */ new WeakMap<Channel, Set<string>>()

/** The rows of a list are many selectors with one `topic`, and get one warning between them. */
function warnOnce(channel: Channel, topic: string, message: string): void {
  const topics = said.get(channel) ?? new Set()
  if (topics.has(topic)) return
  said.set(channel, topics.add(topic))
  console.warn(`[stapel/tracked] ${message}`)
}

/** The name and the text of the function that the app wrote. */
function selectorLabel(selector: Watched['selector']): string {
  const wrapped = (selector as { [WRAPPED]?: Watched['selector'] })[WRAPPED]
  if (wrapped) return selectorLabel(wrapped)
  const text = String(selector).replace(/\s+/g, ' ')
  const cut = text.length > MAX_SOURCE_LENGTH ? `${text.slice(0, MAX_SOURCE_LENGTH)}...` : text
  return `${selector.name ? `"${selector.name}", ` : ''}\`${cut}\``
}

const pathLabel = <W>(path: Path<W>): string =>
  keysTo(path)
    .map((key) => (key === SIZE ? 'size' : Object(key) === key ? '(object)' : String(key)))
    .join('.')

export function warnUntracked(channel: Channel, { selector }: Watched, obstacle: Obstacle): void {
  const reason = REASONS[obstacle]
  if (!reason) return
  const label = selectorLabel(selector)
  warnOnce(
    channel,
    obstacle + label,
    `A selector of ${storeLabel(channel.name)} cannot be tracked, and so runs at every change: ${reason}. The selector: ${label}`,
  )
}

/** `mutated` is a path that the selector read, and whose value was changed in place. */
export function warnStale<W>(channel: Channel, { selector }: Watched, mutated?: Path<W>): void {
  const label = selectorLabel(selector)
  const cause = mutated
    ? `"${pathLabel(mutated)}" was changed in place. Set a copy of it, or set "${String(keysTo(mutated)[0])}" again`
    : 'It reads data that was changed in place and not set again, depends on something other than the state and props, or compares a list with one kept outside the store'
  warnOnce(
    channel,
    `stale ${label}`,
    `The screen is stale: a selector of ${storeLabel(channel.name)} was skipped, but now gives another result. ${cause}. The selector: ${label}`,
  )
}

/** For a mutation that was found only because no more than `limit` values had to be compared. */
export function warnOfLuck<W>(channel: Channel, path: Path<W>, why: string, limit: number): void {
  const field = String(keysTo(path)[0])
  const reader = path.firstReader?.watcher as Partial<Watcher> | undefined
  const shownBy = reader?.selection
    ? ` The selector: ${selectorLabel(reader.selection.selector)}`
    : ''
  warnOnce(
    channel,
    `${limit} ${field}`,
    `"${pathLabel(path)}" in ${storeLabel(channel.name)} was changed in place, and ${why}. That shows now, but the screen would be stale with more than ${limit} values selected there. Set a copy of what changes, or set "${field}" again.${shownBy}`,
  )
}
