import { setTimeout as sleep } from 'node:timers/promises'

const PATIENCE = 90_000

/** Calls `attempt` until it resolves to something truthy, and returns that. */
export async function retry(awaited, attempt) {
  const deadline = Date.now() + PATIENCE
  let cause
  while (Date.now() < deadline) {
    const result = await attempt().catch((error) => void (cause = error))
    if (result) return result
    await sleep(20)
  }
  throw new Error(`Gave up waiting for ${awaited}`, { cause })
}
