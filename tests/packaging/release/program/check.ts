/** Throws unless the two have the same JSON. */
export function same<T>(actual: T, expected: T): void {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)]
  if (got !== wanted) throw Error(`expected ${wanted}, but got ${got}`)
}

export const pause = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms))

/** Waits until `read` gives `expected`. */
export async function becomes<T>(read: () => T, expected: T): Promise<void> {
  for (let tries = 0; tries < 1000; tries++) {
    if (JSON.stringify(read()) === JSON.stringify(expected)) return
    await pause(10)
  }
  same(read(), expected)
}
