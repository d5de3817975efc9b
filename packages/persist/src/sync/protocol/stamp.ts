/** A unique name that sorts by the time at which it was made. */
export type Stamp = string

const TIME_DIGITS = 11

let clock = 0

/**
 * Later than any that this page has made or heard of. One for a read of the storage goes before other
 * pages' stamps of the same millisecond, since their writes cannot have reached it in that time.
 */
export function newStamp(isForRead?: boolean): Stamp {
  clock = Math.max(Date.now() * 1000 + (isForRead ? 0 : 500), clock + 1)
  return clock.toString(36).padStart(TIME_DIGITS, '0') + Math.random().toString(36).slice(2, 8)
}

const timeOf = (stamp: Stamp): number => parseInt(stamp.slice(0, TIME_DIGITS), 36) || 0

export function hearStamp(stamp: Stamp): void {
  clock = Math.max(clock, timeOf(stamp))
}

/** In milliseconds. */
export const ageOf = (stamp: Stamp): number => Date.now() - timeOf(stamp) / 1000

/** Whether `a` is later than `b` by more than two pages' clocks can differ. */
export const isWellAfter = (a: Stamp, b: Stamp): boolean => timeOf(a) - timeOf(b) > 2000
