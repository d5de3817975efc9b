const BATCH_MS = 5
const MAX_WARM_UPS = 6
const STILL_SPEEDING_UP = 0.8
// When libraries take turns. The times are shares of `milliseconds`.
const SAMPLES = 10
const SAMPLE = 1 / 8
/** Untimed, before each sample: the other libraries have filled the processor's caches. */
const LEAD_IN = 1 / 50

/** Lets the other libraries of the round work, if they run side by side. */
export const passTurn = () => globalThis.passTurn?.()

/**
 * Returns a function that makes updates for so many milliseconds, and gives the time and their number.
 * `batch(count)` returns how many it made. Batches grow until reading the clock costs nothing beside them.
 */
export function updater(batch, maxCount = Infinity) {
  let count = 1
  return async (length) => {
    let elapsed = 0
    let updates = 0
    while (elapsed < length) {
      const start = performance.now()
      updates += await batch(count)
      const took = performance.now() - start
      elapsed += took
      if (took < BATCH_MS) count = Math.min(count * 2, maxCount)
    }
    return { elapsed, updates }
  }
}

const meanOf = ({ elapsed, updates }) => elapsed / updates

/** Makes updates until they have stopped getting faster. */
async function settle(updateFor, milliseconds) {
  let previous = Infinity
  for (let i = 0; i < MAX_WARM_UPS; i++) {
    const time = meanOf(await updateFor(milliseconds / 3))
    if (time > previous * STILL_SPEEDING_UP) break
    previous = time
  }
}

async function timeAlone(updateFor, milliseconds) {
  await settle(updateFor, milliseconds)
  return meanOf(await updateFor(milliseconds))
}

/** Every library passes the turn as often, so their samples alternate and meet the same load. */
async function timeInTurns(updateFor, milliseconds) {
  passTurn()
  await settle(updateFor, milliseconds)
  const total = { elapsed: 0, updates: 0 }
  for (let i = 0; i < SAMPLES; i++) {
    passTurn()
    await updateFor(milliseconds * LEAD_IN)
    const { elapsed, updates } = await updateFor(milliseconds * SAMPLE)
    total.elapsed += elapsed
    total.updates += updates
  }
  passTurn()
  return meanOf(total)
}

/** Mean milliseconds per update after a warm-up, garbage collection included. */
export const timeUpdates = (batch, milliseconds, maxCount) =>
  (globalThis.passTurn ? timeInTurns : timeAlone)(updater(batch, maxCount), milliseconds)

/** A batch that calls `update` with a new number each time. */
export function repeating(update) {
  let serial = 0
  return (count) => {
    for (let i = 0; i < count; i++) update(++serial)
    return count
  }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Bytes of JavaScript heap that survive a collection. */
export function liveHeap() {
  globalThis.gc()
  globalThis.gc()
  return performance.memory?.usedJSHeapSize ?? process.memoryUsage().heapUsed
}
