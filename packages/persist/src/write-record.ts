import { HAS_GETTERS, isObject } from '@stapel/core/internal'
import { backUp } from './backups.js'
import { changedKeys, hasFields, type Fields } from './objects.js'
import type { Draft, Persistence } from './persistence.js'
import type { Steps } from './steps.js'
import { layerOf } from './storages/layer.js'
import type { Options, PersistErrorCode } from './types.js'

// A spread would leave out the getters of `computed`.
const copyOf = (state: Fields): Fields =>
  HAS_GETTERS in state
    ? Object.defineProperties({}, Object.getOwnPropertyDescriptors(state))
    : { ...state }

/** The part of `state` to save. `partialize` gets a copy, since some delete keys from it. */
export const persistedPart = (options: Options, state: unknown): unknown =>
  options.partialize(hasFields(state) ? copyOf(state) : state)

/**
 * Writes the draft if it differs from its last write. A failure is reported. To `confirm` is to
 * trust no reference, and to throw the failure as well.
 */
export function* writeRecord(persistence: Persistence, draft: Draft, confirm?: boolean): Steps {
  const { unusable } = persistence
  const { options, cache, saved } = draft
  const { name, storage, version, ttl } = options
  let code: PersistErrorCode = 'write'
  if (!storage || !draft.dirty || !(draft.pending || confirm)) return
  draft.pending = false

  try {
    const state = persistedPart(options, draft.state) as Fields
    // An object picked from deeper in the state may have been changed, and set through its parent.
    const isPicked = ([key, value]: [string, unknown]): boolean =>
      isObject(value) && value === saved![key] && value !== (draft.state as Fields)[key]
    const plain = state?.constructor === Object
    if (confirm || !plain || !saved || Object.entries(state).some(isPicked)) cache.clear()
    else if (!changedKeys(state, saved).length) return
    // A copy, because `partialize` may return a live object.
    draft.saved = plain ? { ...state } : undefined

    const { raw, stringify } = layerOf(storage)
    const record = { state, version }
    let text = stringify(record, cache)
    if (text === draft.text) return
    draft.text = text
    if (ttl) text = stringify({ ...record, savedAt: Date.now() }, cache)
    const onStored = persistence.onWrite?.(record, draft)

    code = 'backup'
    if (unusable.get(name)) yield* backUp(options, unusable.get(name))
    unusable.delete(name)
    code = 'write'
    yield raw.setItem(name, text)
    onStored?.()
    code = 'clear'
    if (draft.movedFrom) yield storage.removeItem(draft.movedFrom)
    draft.movedFrom = undefined
  } catch (cause) {
    draft.saved = draft.text = undefined
    const error = persistence.report(code, cause, name)
    if (confirm) throw error
  }
}
