/** Throws at the first place where two texts differ. */
export function expectSame(what, actual, expected) {
  if (actual === expected) return
  let at = 0
  while (actual[at] === expected[at]) at++
  const near = (text) => JSON.stringify(text.slice(Math.max(0, at - 30), at + 30))
  throw new Error(`${what} has ${near(actual)} where it should have ${near(expected)}.`)
}

/** A short stand-in for `text`, by which the outcomes of separate processes are compared. */
export async function digest(text) {
  const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text))
  return btoa(String.fromCharCode(...new Uint8Array(hash)))
}
