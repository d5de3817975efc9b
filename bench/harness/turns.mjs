/**
 * Lets several processes or pages load side by side, and then work one at a time, in order. Each `work`
 * gets a function that resolves when its turn has come. It calls that once it has loaded, and from
 * then on to give the turn to the next.
 */
export function takeTurns(works) {
  const waiting = []
  const next = () => waiting.shift()?.()
  const wait = () => new Promise((resolve) => waiting.push(resolve))
  let loading = works.length

  async function take(work) {
    let turn = wait()
    let hasLoaded = false
    function pass() {
      if (hasLoaded) turn = wait()
      if (hasLoaded || !--loading) next()
      hasLoaded = true
      return turn
    }
    try {
      return await work(pass)
    } finally {
      // One that was stopped while it loaded or waited still has its place in the line.
      await (hasLoaded ? turn : pass())
      next()
    }
  }

  return Promise.all(works.map(take))
}
