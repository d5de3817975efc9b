/** Work that yields whatever may be a promise, and is resumed with its value. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each yield has a type of its own
export type Steps<R = void> = Generator<unknown, R, any>

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

/**
 * Like an async function, but it waits only for real promises, so that a synchronous storage is
 * read inside `create` and written inside `set`. The work is dropped once `cancelled` is true.
 */
export function run<R>(steps: Steps<R>, cancelled?: () => boolean): R | Promise<R> {
  const resume = (input?: unknown, method: 'next' | 'throw' = 'next'): unknown => {
    if (cancelled?.()) return
    const { done, value } = steps[method](input)
    if (done) return value
    return isThenable(value)
      ? Promise.resolve(value).then(resume, (error) => resume(error, 'throw'))
      : resume(value)
  }
  return resume() as R | Promise<R>
}
