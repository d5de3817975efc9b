// A program written for the release, which uses all that it exported. Never adapt it to a change.
import * as core from './core.js'
import * as hooks from './hooks.js'
import * as middleware from './middleware.js'
import * as persist from './persist.js'
import * as slices from './slices.js'

/** Runs every scenario, and gives `ok` or the error for each. */
export async function main(): Promise<Record<string, string>> {
  const scenarios = { ...core, ...middleware, ...persist, ...slices, ...hooks }
  const results: Record<string, string> = {}
  for (const [name, scenario] of Object.entries(scenarios)) {
    try {
      await scenario()
      results[name] = 'ok'
    } catch (error) {
      results[name] = String(error)
    }
  }
  return results
}
