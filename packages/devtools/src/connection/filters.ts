import { page, type Action } from '../wire/protocol.js'
import type { Settings } from '../types.js'

type List = string | string[] | undefined

/** The lists that the extension filters by: the store's, or else those of its settings page. */
export function listsOf(settings: Settings): { allowlist?: List; denylist?: List } | undefined {
  const allowlist = settings.actionsAllowlist ?? settings.actionsWhitelist
  const denylist = settings.actionsDenylist ?? settings.actionsBlacklist
  if (allowlist || denylist) return { allowlist, denylist }
  const shared = page().devToolsOptions
  return shared?.filter && shared.filter !== 'DO_NOT_FILTER' ? shared : undefined
}

/** The extension numbers only the entries that pass its filters, and does not say which did. */
export function passes(settings: Settings, action: Action, state: unknown): boolean {
  const lists = listsOf(settings)
  const [allow, deny] = [lists?.allowlist, lists?.denylist].map((list) =>
    [list ?? []].flat().join('|'),
  )
  if ((allow && !action.type.match(allow)) || (deny && action.type.match(deny))) return false
  return !settings.predicate || !!settings.predicate(state, action)
}
