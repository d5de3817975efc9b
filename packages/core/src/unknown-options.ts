// Development only. Every caller guards it, so production builds drop this file.
import { storeLabel } from './checks.js'
import { isObject } from './structure/objects.js'

/**
 * Warns of each option that `middleware` does not have, since a misspelt one is left without effect.
 * `name` always passes: a stack hands it to every middleware.
 */
export function warnOfUnknownOptions(
  middleware: string,
  options: unknown,
  known: string[],
  storeName: unknown,
): void {
  for (const option of isObject(options) ? Object.keys(options) : []) {
    if (option === 'name' || known.includes(option)) continue
    console.warn(
      `[stapel] ${middleware}() of ${storeLabel(storeName)} has no option "${option}", and ignores it. Its options are ${known.join(', ')}.`,
    )
  }
}
