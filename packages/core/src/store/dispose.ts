import { storeLabel } from '../checks.js'
import { DEV } from '../environment.js'
import type { StoreApi } from '../types.js'
import { channelOf, type Channel } from './channel.js'
import type { FullCommit } from './commit.js'
import { flushBatch, type Gate } from './gate.js'
import { flush, lifecycleOf } from './lifecycle.js'
import { attempt } from './listeners.js'

declare module './channel.js' {
  interface Slots {
    /** Present from the first call of `disposeStore`. */
    disposal?: Promise<void>
    /** In development, once another store has taken this one's place: hands a commit over to that. */
    passOn?(commit: FullCommit<unknown>): void
  }
}

function closedGate(channel: Channel): Gate {
  let warned = false
  return {
    publish(commit) {
      if (DEV && channel.slots.passOn) return channel.slots.passOn(commit)
      // A read or a message that was under way is not the app's doing.
      if (DEV && commit.origin === 'program' && !warned) {
        warned = true
        console.warn(
          `[stapel] ${storeLabel(channel.name)} was changed after disposeStore(), so the change is not saved and no listener hears it. Make a new store.`,
        )
      }
    },
  }
}

/** Ends everything that the store holds. One release that throws does not keep the others from running. */
function release(channel: Channel): void {
  const lifecycle = lifecycleOf(channel)
  const releases = [...lifecycle.onDispose.splice(0), ...lifecycle.cleanups.splice(0)]
  const errors: unknown[] = []

  lifecycle.phase = 'disposed'
  for (const end of releases) if (end) attempt(errors, end, undefined)
  channel.gate = closedGate(channel)
  // Later, since an observer may be the caller, and those after it have yet to hear that commit.
  void Promise.resolve().then(() => channel.observers.clear())
  if (errors.length) throw errors[0]
}

async function dispose(channel: Channel): Promise<void> {
  const lifecycle = lifecycleOf(channel)
  try {
    flushBatch(channel)
  } finally {
    // Awaited only if it has to be, so that over a synchronous storage all is done on return.
    const saving = flush(lifecycle, true)
    if (saving.length) {
      const saved = channel.state
      await Promise.all(saving)
      if (channel.state !== saved) await Promise.all(flush(lifecycle, true))
    }
    release(channel)
  }
}

/**
 * Saves what is pending, then releases everything that the store holds: connections, timers, tasks
 * and listeners. Its state stays readable, but no later change is saved or heard.
 *
 * @example
 * await disposeStore(documentStore)
 */
export function disposeStore<T>(
  store: Pick<StoreApi<T>, 'getState' | 'getInitialState'>,
): Promise<void> {
  const channel = channelOf<unknown>(store)
  if (channel.mount) {
    throw new TypeError(
      `[stapel] disposeStore() got the slice "${channel.mount.key}", which lives as long as its store. Pass the whole store.`,
    )
  }
  if (!channel.config) {
    throw new Error(
      `[stapel] disposeStore() cannot end ${storeLabel(channel.name)} while it is still being created.`,
    )
  }
  return (channel.slots.disposal ??= dispose(channel))
}
