/**
 * Guards development checks: `if (DEV) check(x)`. It has no value of its own. The build writes
 * `maybeDev() && process.env.NODE_ENV !== 'production'` in its place, because an app's bundler
 * drops a branch only when it sees that comparison in the condition.
 */
export declare const DEV: boolean

/**
 * False where `process` is undefined and no bundler has replaced `process.env.NODE_ENV`. In a
 * production bundle the function is empty, and is dropped too.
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
