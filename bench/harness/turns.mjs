/**
 * Lets one of several processes or pages work at a time, in the order in which they asked. Each
 * `work` gets a function that gives the turn to the next, and resolves when it has come round again.
 */
export function takeTurns(works) {
  const waiting = []
  const next = () => waiting.shift()?.()
  const wait = () => new Promise((resolve) => waiting.push(resolve))

  async function take(work) {
    await wait()
    let passed
    try {
      return await work(() => {
        passed = wait()
        next()
        return passed
      })
    } finally {
      // One that was stopped while it waited still has its place in the line.
      await passed
      next()
    }
  }

  const all = Promise.all(works.map(take))
  next()
  return all
}
