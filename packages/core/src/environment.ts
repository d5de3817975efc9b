/**
 * Whether development checks may run. Not where `process` is undefined and no bundler has replaced
 * `process.env.NODE_ENV`.
 *
 * Guard them with `maybeDev() && process.env.NODE_ENV !== 'production'`, written out each time: a
 * bundler drops a branch only when it sees the comparison in place. It then finds this function
 * empty, and drops it too.
 */
export function maybeDev(): true | undefined {
  try {
    if (process.env.NODE_ENV !== 'production') return true
  } catch {
    // No `process`.
  }
}

/** For defaults that an option can override, so the code ships either way. */
export function isProduction(): boolean {
  try {
    return process.env.NODE_ENV === 'production'
  } catch {
    return false
  }
}
