import type { StateCreator } from '@stapel/core'
import {
  actionName,
  channelOf,
  checkConfig,
  isProduction,
  DEV,
  nameBatches,
  type Config,
  type LooseSet,
  type Mutators,
} from '@stapel/core/internal'
import { checkOptions } from './checks.js'
import { diff } from './diff.js'
import { print } from './print.js'
import { parseRedaction } from './redaction.js'
import type { LoggerOptions, LogRecord } from './types.js'

/**
 * Logs each change with its action, its duration and the paths it changed.
 *
 * @example
 * create(logger(config, { name: 'account', redact: ['user.token'] }))
 */
export function logger<T, Outer extends Mutators = [], Inner extends Mutators = []>(
  config: StateCreator<T, Outer, Inner>,
  options?: LoggerOptions,
): StateCreator<T, Outer, Inner>
export function logger<T>(config: Config<T>, options?: LoggerOptions): Config<T> {
  const { name, enabled = !isProduction(), filter, redact = [], sink = print } = options ?? {}
  if (DEV) {
    checkConfig('logger', config, name)
    checkOptions(options)
  }
  if (!enabled) return config
  // Checked in production too: logging on with a misread list would show what it should hide.
  if (!Array.isArray(redact) || redact.some((path) => typeof path !== 'string')) {
    throw new TypeError(
      `[stapel/logger] The redact option of "${name ?? 'store'}" must be an array of paths, such as ['user.token'].`,
    )
  }
  const redaction = parseRedaction(redact)

  return (set, get, api) => {
    const channel = channelOf(api)
    if (channel.scratch) return config(set, get, api)
    channel.name ??= name
    nameBatches(channel)
    // When the first `set` that is not logged yet began: a batch has several.
    let started: number | undefined

    channel.observers.add((commit) => {
      const duration = started === undefined ? 0 : performance.now() - started
      started = undefined
      const store = name ?? channel.name ?? 'store'
      const report = (error: unknown): void =>
        console.error('%s', `[stapel/logger] A change of "${store}" could not be logged:`, error)
      try {
        const record: LogRecord = {
          store,
          action: actionName(channel, commit),
          origin: commit.origin,
          duration,
          ...diff(commit.previous, commit.state, redaction),
        }
        if (!filter || filter(record)) Promise.resolve(sink(record)).catch(report)
      } catch (error) {
        report(error)
      }
    })

    const timed = (next: unknown): LooseSet =>
      function setState(...args) {
        const first = started === undefined
        const before = get()
        started ??= performance.now()
        try {
          return (next as LooseSet)(...args)
        } finally {
          if (first && Object.is(get(), before)) started = undefined
        }
      }
    const timedSet = timed(set)
    api.setState = api.setState === set ? timedSet : timed(api.setState)
    return config(timedSet, get, api)
  }
}
