// When a writer's work runs: one job at a time, after `debounce`, and at once if the page closes.
import { listenTo } from '../listen.js'
import { run, type Steps } from '../steps.js'
import { failWrite, removeRecords, writeRecord } from './write-record.js'
import { isSameRecord, markWaiting, type Timer, type Writer } from './writer.js'

// Milliseconds after which work that has not ended counts as hung.
const PATIENCE = 10_000

/** The writers with a write that is put off or under way. Only they keep a listener on the page. */
const busy = /* @__PURE__ */ new Set<Writer>()

const onPageHide = (): void =>
  busy.forEach((writer) => writer.phase === 'waiting' && save(writer, true))
const onHidden = (): void => busy.forEach((writer) => writer.timers && save(writer))

function track(writer: Writer): void {
  if (writer.timers || writer.tail) busy.add(writer)
  else if (!busy.delete(writer)) return
  const { window, document } = globalThis
  const isOn = busy.size > 0
  // Firefox may stop a closing tab's script in the middle of `pagehide`, but waits for this one.
  listenTo(window, 'beforeunload', onPageHide, isOn)
  listenTo(window, 'pagehide', onPageHide, isOn)
  listenTo(document, 'visibilitychange', onHidden, isOn)
}

/** Waits for `work`, but if it hangs, only for what `giveUp` returns or throws. */
export function patiently(work: Promise<unknown>, giveUp?: () => void): Promise<void> {
  let timer: Timer
  const patience = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE)))
  // In Node, a hung write must not keep the process alive.
  ;(timer! as { unref?(): void }).unref?.()
  return Promise.race([work, patience.then(giveUp)]).finally(() =>
    clearTimeout(timer),
  ) as Promise<void>
}

/** Runs one job. If it ends after a later one, it has undone that, so the storage is put right. */
function start(writer: Writer, steps: Steps): void | Promise<void> {
  const turn = ++writer.started
  const end = (): void => {
    if (writer.ended < turn) writer.ended = turn
    else if (writer.dirty) {
      markWaiting(writer, { insist: true })
      save(writer)
    } else enqueue(writer, removeRecords(writer))?.catch(() => {})
  }
  const result = run(steps)
  if (!result) return end()
  return patiently(result.finally(end), () =>
    failWrite(writer, Error(`no answer in ${PATIENCE} ms`)),
  )
}

/** Runs `steps` after the work under way, or with `now` beside it. A promise only if it waits. */
export function enqueue(writer: Writer, steps: Steps, now?: boolean): void | Promise<void> {
  const { tail } = writer
  const result = tail && !now ? tail.then(() => start(writer, steps)) : start(writer, steps)
  if (result) {
    const end: Promise<void> = Promise.allSettled([writer.tail, result]).then(() => {
      if (writer.tail === end) writer.tail = undefined
      track(writer)
    })
    writer.tail = end
    writer.persistence.isAsync = true
  }
  track(writer)
  return result
}

export function cancelTimers(writer: Writer): void {
  if (!writer.timers) return
  clearTimeout(writer.timers.pause)
  clearTimeout(writer.timers.deadline)
  writer.timers = undefined
}

/** Writes what waits, without debounce. Never throws or rejects. */
export function save(writer: Writer, closing?: boolean): void | Promise<void> {
  cancelTimers(writer)
  // The app's own listener may make changes after ours has run.
  closing ||= globalThis.window?.event?.type === 'pagehide'
  if (writer.phase === 'waiting' && (closing || !writer.queued)) {
    writer.queued = true
    enqueue(writer, writeRecord(writer, closing), closing)
  }
  track(writer)
  return writer.tail
}

/** Like `save`, and a write that has failed is tried again. */
export function saveAll(writer: Writer | undefined): void | Promise<void> {
  if (writer?.phase === 'failed') markWaiting(writer)
  return writer && save(writer)
}

/** Saves once there has been no change for `pause` milliseconds, or after `maxWait`. */
export function saveSoon(
  writer: Writer,
  pause: number | undefined = writer.options.debounce,
): void {
  // A hidden page may be closed without another event.
  if (!pause || globalThis.document?.visibilityState === 'hidden') return void save(writer)
  const { timers, options } = writer
  const { maxWait = pause * 5 } = options
  const after = (delay: number): Timer => setTimeout(() => save(writer), delay)
  clearTimeout(timers?.pause)
  writer.timers = {
    pause: after(pause),
    deadline: timers?.deadline ?? (isFinite(maxWait) ? after(maxWait) : undefined),
  }
  track(writer)
}

/**
 * Waits for every write to the record of `writer`, those of other stores too: a provider's new store
 * is made before the old one is let go of. A write that was put off is made now.
 */
export function* awaitWrites(writer: Writer): Steps {
  for (const other of [...busy]) if (isSameRecord(other, writer)) yield save(other)
}
