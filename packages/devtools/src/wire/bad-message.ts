/**
 * What is wrong with a message from the monitor. Its text holds nothing of the state, so it may be
 * shown there. That of any other error may quote a value that a sanitizer hides.
 */
export class BadMessage extends Error {}

export function parseJSON(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new BadMessage((error as Error).message)
  }
}
