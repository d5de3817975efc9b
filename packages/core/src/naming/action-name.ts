import type { Channel } from '../store/channel.js'
import type { FullCommit } from '../store/commit.js'
import { isObject } from '../structure/objects.js'
import { indexActions } from './action-index.js'
import { captureSite, type CallSite } from './call-site.js'
import { framesAt, type Frame } from './call-stack.js'
import { deliveryIn, framesOfSet, outsideCaller, storeAction, type Caller } from './caller.js'

/** The function that made a commit, and the whole call stack that it was found in. */
interface Origin extends Caller {
  stack: Frame[]
}

// So that the call stack is read once for all the observers of a commit.
const origins = /* @__PURE__ */ new WeakMap<object, Origin>()

function findOrigin<T>(channel: Channel<T>, commit: FullCommit<T>, site: CallSite): Origin {
  const { scope = [], firstSite } = commit.meta ?? {}
  const within = (root: unknown): unknown =>
    scope.reduce((part, key) => (isObject(part) ? part[key] : undefined), root)
  const index = indexActions(within(channel.initial))
  const observed = framesAt(site)
  const search = (stack: Frame[]): Origin => {
    const frames = framesOfSet(stack, deliveryIn(observed))
    return { ...(storeAction(frames, index, within(commit.state)) ?? outsideCaller(frames)), stack }
  }
  const origin = search(observed)
  // A batch that no named function started goes by its first change.
  return origin.name || !firstSite ? origin : search(framesAt(firstSite))
}

function originOf<T>(channel: Channel<T>, commit: FullCommit<T>, site: CallSite): Origin {
  if (!origins.has(commit)) origins.set(commit, findOrigin(channel, commit, site))
  return origins.get(commit)!
}

/**
 * `actionName`, with the work put off until the returned function is called. Call it from an
 * observer, or give it a `site` that was captured in one.
 */
export function nameLater<T>(
  channel: Channel<T>,
  commit: FullCommit<T>,
  fallback?: string,
  site?: CallSite,
): () => string {
  const { action, meta } = commit
  const scoped = (name: unknown): string => [...(meta?.scope ?? []), String(name)].join('/')
  const label = (isObject(action) ? action.type : action) ?? (fallback || undefined)
  if (label !== undefined) return () => scoped(label)
  const captured = site ?? captureSite()
  return () => scoped(originOf(channel, commit, captured).name ?? 'anonymous')
}

/**
 * What to call a commit: its label, else `fallback`, else the action that made it, else
 * "anonymous". Prefixed by its slice. Reads the call stack, so call it from an observer.
 */
export const actionName = <T>(
  channel: Channel<T>,
  commit: FullCommit<T>,
  fallback?: string,
): string => nameLater(channel, commit, fallback)()

/** The call stack of a commit as the engine writes one, from the function that made it outwards. */
export function traceOf<T>(
  channel: Channel<T>,
  commit: FullCommit<T>,
  site: CallSite,
  limit: number,
): string {
  const { stack, frame } = originOf(channel, commit, site)
  const start = frame ? stack.indexOf(frame) : 0
  const lines = stack.slice(start, start + limit).map(({ text }) => text)
  // Only V8 has a heading, and indents.
  return [...(lines[0]?.startsWith(' ') ? ['Error'] : []), ...lines].join('\n')
}
