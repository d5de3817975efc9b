// Checks for wrong calls. Every caller guards them, so production builds drop this file.
import { CHANNEL, describe, storeLabel, warnOfUnknownOptions } from '@stapel/core/internal'

export function checkOptions(options: unknown): void {
  // A function is `get`: logger itself was taken for a config function, which `create` explains.
  if (options == null || (typeof options === 'function' && CHANNEL in options)) return
  if (typeof options !== 'object') {
    throw new TypeError(
      `[stapel/logger] logger() takes its options as an object, but got ${describe(options)}. Write logger(config, { name: 'cart' }).`,
    )
  }
  const { name, filter, sink } = options as Record<string, unknown>
  warnOfUnknownOptions('logger', options, ['name', 'enabled', 'filter', 'redact', 'sink'], name)
  for (const [option, value] of Object.entries({ filter, sink })) {
    if (typeof value === 'function' || value === undefined || (option === 'filter' && !value))
      continue
    throw new TypeError(
      `[stapel/logger] The ${option} option of ${storeLabel(name)} must be a function, but is ${describe(value)}. Write ${option}: (record) => ..., or leave it out.`,
    )
  }
}
