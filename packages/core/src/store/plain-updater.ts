const PLAIN: unique symbol = /* @__PURE__ */ Symbol.for('stapel.plain')

type Marked = { [PLAIN]?: boolean }

/** Marks an updater that takes and returns plain state, so that immer does not hand it a draft. */
export function markPlain<F extends (state: never) => unknown>(updater: F & Marked): F {
  updater[PLAIN] = true
  return updater
}

export const isPlainUpdater = (updater: object): boolean => PLAIN in updater
