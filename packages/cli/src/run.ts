import { readFileSync } from 'node:fs'
import { parseFlags, type Flags } from './flags.js'
import { generate } from './generate.js'
import { HELP } from './help.js'
import { InputError } from './input-error.js'
import { outputPath, writeStore } from './output.js'
import { visible } from './text.js'

const CANCELLED = 130

const version = (): string =>
  JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version

function missingFlags({ name, state }: Flags): InputError {
  const missing = [!name && '--name', !state && '--state or --state-file'].filter(Boolean)
  return new InputError(
    `There is no terminal to ask in, so pass ${missing.join(', and ')}. For example: --name counter --state '{"count":0}'. See --help.`,
  )
}

/** The flags, with what they lack asked for if there is a terminal. Undefined if the user cancels. */
async function complete(flags: Flags): Promise<Flags | undefined> {
  const incomplete = !flags.name || !flags.state
  // Questions go to stderr, which leaves stdout to the store under --stdout.
  const canAsk = process.stdin.isTTY && process.stderr.isTTY
  return incomplete && canAsk ? (await import('./prompts.js')).ask(flags) : flags
}

/** Runs the command and returns its exit code. */
export async function run(args: string[]): Promise<number> {
  const flags = await parseFlags(args)
  if (typeof flags === 'string') {
    console.log(flags === 'help' ? HELP : version())
    return 0
  }

  const answers = await complete(flags)
  if (!answers) return CANCELLED
  const { name, state, language = 'ts', actions = [], middleware = [], storage = 'local' } = answers
  if (!name || !state) throw missingFlags(answers)

  const { importFrom } = answers
  const { code, notes } = generate({
    name,
    state,
    language,
    actions,
    middleware,
    storage,
    importFrom,
  })
  if (answers.stdout) {
    process.stdout.write(code)
  } else {
    const path = outputPath(answers.out, name, language)
    writeStore(path, code, answers.force)
    console.log(`Wrote ${name.hook} to ${visible(path)}`)
  }
  for (const note of notes) console.error(`Note: ${note}`)
  return 0
}
