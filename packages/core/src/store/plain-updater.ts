import type { Channel } from './channel.js'

const PLAIN: unique symbol = /* @__PURE__ */ Symbol.for('stapel.plain')

type Marked = { [PLAIN]?: boolean }

/** Marks an updater that takes and returns plain state, so that it is never handed a draft. */
export function markPlain<F extends (state: never) => unknown>(updater: F & Marked): F {
  updater[PLAIN] = true
  return updater
}

export const isPlainUpdater = (updater: object): boolean => PLAIN in updater

type Updater = (state: never) => unknown

/**
 * Calls `proceed` with a pure updater that does what `recipe` does to a draft of the state on `channel`. `replace` is the
 * argument that `set` got beside it.
 */
export type Purify = <R>(
  channel: Channel,
  recipe: Updater,
  replace: boolean | undefined,
  proceed: (pure: Updater) => R,
) => R

/** The `purify` that applies to a store or slice: its own, or that of the nearest one above it. */
export const purifierOf = <T>({ slots, mount }: Channel<T>): Purify | undefined =>
  slots.purify ?? (mount && purifierOf(mount.parent))

/** Calls `proceed` with `update`, made pure first if it is a recipe. */
export function withPure<T, R>(
  channel: Channel<T>,
  update: unknown,
  replace: boolean | undefined,
  proceed: (pure: unknown) => R,
): R {
  const purify = typeof update === 'function' && !isPlainUpdater(update) && purifierOf(channel)
  return purify ? purify(channel as Channel, update as Updater, replace, proceed) : proceed(update)
}
