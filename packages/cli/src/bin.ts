#!/usr/bin/env node
import { InputError } from './input-error.js'
import { run } from './run.js'

// A reader such as `head` may close the pipe before the store is printed in full.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

try {
  process.exitCode = await run(process.argv.slice(2))
} catch (error) {
  if (!(error instanceof InputError)) throw error
  console.error(`[stapel/cli] ${error.message}`)
  process.exitCode = 1
}
