// Development only. Pairs the stores of one run of a module with those of the run before.
import { asWritten } from '../reset/restore.js'
import { channelOf } from '../store/channel.js'
import { withContext } from '../store/commit.js'
import { disposeStore } from '../store/dispose.js'
import { flush, lifecycleOf } from '../store/lifecycle.js'
import { markPlain } from '../store/plain-updater.js'
import type { StoreApi } from '../types.js'
import { carryOver } from './carry-over.js'
import { successions } from './heirlooms.js'
import { passOnLateChanges } from './late-changes.js'
import { takePredecessor, type Predecessors } from './pairing.js'
import type { HotContext } from './types.js'
import { takeUnclaimed, unclaimed } from './unclaimed.js'

type Store = StoreApi<unknown>

/** The stores that one run of a module passed to `hotReload`. */
interface Generation extends Predecessors {
  stores: Store[]
  /** The module has run before, but that run left no word of its stores. */
  isCutOff: boolean
}

type Data = { stapel?: Generation }

// Each run of a module has a hot context of its own.
const generations = /* @__PURE__ */ new WeakMap<HotContext, Generation>()

function dispose(store: Store): Promise<void> {
  channelOf(store).slots.isReplaced = true
  return disposeStore(store).catch(console.error)
}

function startGeneration(hot: HotContext): Generation {
  const data = hot.data as Data | undefined
  const previous = data?.stapel
  // A run that threw half-way has not claimed all of its own predecessors.
  const waiting = [...(previous?.stores ?? []), ...(previous?.waiting ?? [])]
  const isCutOff = !hot.on && !!data && !previous
  const generation: Generation = { stores: [], waiting, taken: new Map(), isCutOff }
  generations.set(hot, generation)
  if (data) data.stapel = generation
  // All of them, since the edit may have removed one. Their state stays readable.
  waiting.forEach(dispose)
  waiting.forEach((store) => unclaimed().delete(store))

  if (hot.on) {
    // Vite calls `dispose` only in the module that accepts an update, and keeps one callback, which
    // may be the app's. So the old stores outlive the making of the new, and have to save before it.
    hot.on('vite:beforeUpdate', () => {
      for (const store of generation.stores) flush(lifecycleOf(channelOf(store)))
    })
  } else {
    hot.dispose?.((next) => {
      generations.delete(hot)
      generation.stores.forEach(dispose)
      for (const store of [...generation.stores, ...generation.waiting]) unclaimed().add(store)
      if (next) next.stapel = generation
    })
  }
  return generation
}

function succeed(store: Store, predecessor: Store): void {
  const channel = channelOf(store)
  const old = channelOf(predecessor)
  const disposed = dispose(predecessor)
  const pairs = successions(channel, old)
  for (const { heirloom, previous } of pairs) heirloom.prepare?.(previous)
  const next = carryOver(
    // As it was written, so that data mutated in place counts as changed.
    { initial: asWritten(old.initial), current: old.state },
    { initial: channel.initial, current: channel.state },
  )
  // Like stored data, it is no step to undo and nothing new to save.
  if (!Object.is(next, channel.state)) {
    withContext(channel, { origin: 'hydration', action: 'hotReload' }, () =>
      store.setState(
        markPlain(() => next),
        true,
      ),
    )
  }
  for (const { heirloom, previous } of pairs) heirloom.inherit(previous, disposed)
  passOnLateChanges(old, store)
}

/** Has `store` take over from its counterpart in the last run of its module, and be ready for the next. */
export function enrol(store: Store, hot: HotContext): void {
  const channel = channelOf(store)
  if (channel.mount) {
    throw new TypeError(
      `[stapel] hotReload() got the slice "${channel.mount.key}". Pass the whole store, in the file that creates it.`,
    )
  }
  const generation = generations.get(hot) ?? startGeneration(hot)
  const { stores, isCutOff } = generation
  if (stores.some((known) => channelOf(known) === channel)) return
  channel.slots.isHot = true
  stores.push(store)
  const predecessor = isCutOff ? takeUnclaimed(channel) : takePredecessor(generation, channel)
  if (predecessor) succeed(store, predecessor)
}
