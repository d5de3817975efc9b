import type { StateCreator } from '@stapel/core'
import {
  actionName,
  checkConfig,
  DEV,
  isProduction,
  nameBatches,
  withHooks,
  type Config,
  type FullCommit,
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

  return withHooks(config, (store, channel) => {
    channel.name ??= name
    nameBatches(channel)
    // When the first `set` that is not logged yet began: a batch has several.
    let started: number | undefined

    const onCommit = (commit: FullCommit<T>): void => {
      const duration = started === undefined ? 0 : performance.now() - started
      started = undefined
      const storeName = name ?? channel.name ?? 'store'
      const report = (error: unknown): void =>
        console.error(
          '%s',
          `[stapel/logger] A change of "${storeName}" could not be logged:`,
          error,
        )
      try {
        const record: LogRecord = {
          store: storeName,
          action: actionName(channel, commit),
          origin: commit.origin,
          duration,
          ...diff(commit.previous, commit.state, redaction),
        }
        if (!filter || filter(record)) Promise.resolve(sink(record)).catch(report)
      } catch (error) {
        report(error)
      }
    }

    const timed = (next: LooseSet): LooseSet =>
      function setState(...args) {
        const first = started === undefined
        const before = store.getState()
        started ??= performance.now()
        try {
          return next(...args)
        } finally {
          if (first && Object.is(store.getState(), before)) started = undefined
        }
      }
    return { set: timed, onCommit }
  })
}
