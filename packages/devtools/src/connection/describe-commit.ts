import { isObject, nameLater, traceOf, type CallSite, type FullCommit } from '@stapel/core/internal'
import type { Source } from '../timeline/timeline.js'
import type { Settings } from '../types.js'
import type { Member } from './member.js'
import type { Notice } from './send-entry.js'

// As in V8, whose limit the extension's own traces have.
const DEFAULT_TRACE_LIMIT = 10

/** What the monitor is told of a commit that was made at `site`. */
export function noticeOf(
  member: Member,
  commit: FullCommit<unknown>,
  site: CallSite,
  { trace, traceLimit = DEFAULT_TRACE_LIMIT }: Settings,
): Notice {
  const { channel, settings } = member
  const name = nameLater(channel, commit, settings.anonymousActionType, site)()
  const type = settings.store === undefined ? name : `${settings.store}/${name}`
  const action = { ...(isObject(commit.action) && commit.action), type }
  // The extension's own trace would start with the frames of the store and its middleware.
  const isTraced = trace && typeof trace !== 'function'
  return {
    action,
    member,
    stack: isTraced ? traceOf(channel, commit, site, traceLimit) : undefined,
  }
}

/**
 * Only the program's updates are run again in a replay. The others replace the whole state, which
 * would cancel every skip before them.
 */
export function sourceOf(member: Member, commit: FullCommit<unknown>): Source {
  const { origin, action, update, replace, previous } = commit
  if (origin === 'program') return { kind: 'update', member, change: { update, replace, previous } }
  if (origin === 'undo') return { kind: action === 'history/redo' ? 'redo' : 'undo', member }
  return { kind: origin }
}
