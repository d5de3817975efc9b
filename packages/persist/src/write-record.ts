import { isObject } from '@stapel/core/internal'
import { backUp } from './backups.js'
import { changedKeys, hasFields, type Fields } from './objects.js'
import type { Draft, Persistence } from './persistence.js'
import type { Steps } from './steps.js'
import { layerOf } from './storages/layer.js'
import type { Options, PersistErrorCode } from './types.js'

/** The part of `state` to save. `partialize` gets a copy, since some delete keys from it. */
export const persistedPart = ({ partialize }: Options, state: unknown): unknown =>
  partialize(hasFields(state) ? { ...state } : state)

/** Writes the draft if it differs from its last write. A failure is reported, then thrown. */
export function* writeRecord(persistence: Persistence, draft: Draft): Steps {
  const { options, cache, saved } = draft
  const { name, storage, version, ttl } = options
  let code: PersistErrorCode = 'write'
  draft.queued = undefined
  if (!draft.dirty || !storage) return

  try {
    const state = persistedPart(options, draft.state)
    if (
      draft.suspect ||
      !hasFields(state) ||
      !hasFields(saved) ||
      // An object picked from deeper in the state may have been changed and set through its parent.
      Object.keys(state).some(
        (key) =>
          isObject(state[key]) &&
          state[key] === saved[key] &&
          state[key] !== (draft.state as Fields)[key],
      )
    ) {
      cache.clear()
    } else if (!changedKeys(state, saved).length) return
    draft.suspect = false
    draft.saved = state

    const { raw, stringify } = layerOf(storage)
    const record = { state, version }
    const text = stringify(record, cache)
    if (text === draft.text) return
    draft.text = text
    const stamped = ttl ? stringify({ ...record, savedAt: Date.now() }, cache) : text
    const onStored = persistence.onWrite?.(record, draft)

    if (persistence.unusable.has(name)) {
      code = 'backup'
      yield* backUp(options, persistence.unusable.get(name))
      persistence.unusable.delete(name)
      code = 'write'
    }
    yield raw.setItem(name, stamped)
    onStored?.()
  } catch (cause) {
    draft.saved = draft.text = undefined
    throw persistence.report(code, cause, name)
  }
}
