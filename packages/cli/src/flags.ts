import { buffer } from 'node:stream/consumers'
import { parseArgs } from 'node:util'
import { choose, LANGUAGES, MIDDLEWARE, STORAGES } from './choices.js'
import type { Language, Middleware, Storage } from './choices.js'
import { decode } from './decode.js'
import type { StoreSpec } from './generate.js'
import { InputError } from './input-error.js'
import { actionNames, storeName } from './names.js'
import { languageOfPath } from './output.js'
import { parseState, readState, type State } from './state.js'
import { quote, visible } from './text.js'

/** What the command line says. Whatever it leaves out is undefined. */
export interface Flags extends Partial<StoreSpec> {
  importFrom: string
  out?: string
  stdout: boolean
  force: boolean
}

const OPTIONS = {
  name: { type: 'string', short: 'n' },
  state: { type: 'string', short: 's' },
  'state-file': { type: 'string' },
  lang: { type: 'string', short: 'l' },
  actions: { type: 'string', short: 'a', multiple: true },
  middleware: { type: 'string', short: 'm', multiple: true },
  storage: { type: 'string' },
  'import-from': { type: 'string' },
  out: { type: 'string', short: 'o' },
  stdout: { type: 'boolean' },
  force: { type: 'boolean', short: 'f' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

function split(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    // Node's advice on positionals that start with a dash does not apply to a mistyped flag.
    const message = (error as Error).message.replace(/\. To specify a positional.*/s, '')
    throw new InputError(
      `${visible(message.replaceAll('\n', ' ').replace(/\.$/, ''))}. See --help.`,
    )
  }
}

async function stateOf(text?: string, file?: string): Promise<State | undefined> {
  if (text !== undefined && file !== undefined) {
    throw new InputError('Pass --state or --state-file, not both.')
  }
  if (file === '-') {
    return parseState(decode(await buffer(process.stdin), 'standard input'), 'standard input')
  }
  if (file !== undefined) return readState(file)
  if (text !== undefined && /\.json$/i.test(text)) {
    throw new InputError(`--state takes JSON text. For a file, pass --state-file ${quote(text)}.`)
  }
  return text === undefined ? undefined : parseState(text, '--state')
}

function languageOf(lang?: string, out?: string): Language | undefined {
  const implied = out === undefined ? undefined : languageOfPath(out)
  if (lang === undefined) return implied
  const language = choose('--lang', LANGUAGES, lang)
  if (implied && implied !== language) {
    throw new InputError(`--lang ${language} does not fit the extension of ${quote(out!)}.`)
  }
  return language
}

function middlewareOf(lists?: string[], storage?: Storage): Middleware[] | undefined {
  const chosen = lists
    ?.flatMap((list) => list.split(/[\s,]+/))
    .filter((name) => name && name !== 'none')
    .map((name) => choose('--middleware', MIDDLEWARE, name))
  return storage ? [...(chosen ?? []), 'persist'] : chosen
}

/** Reads and checks the command line. */
export async function parseFlags(args: string[]): Promise<Flags | 'help' | 'version'> {
  const { values, positionals } = split(args)
  if (values.help) return 'help'
  if (values.version) return 'version'

  const [name, extra] = values.name === undefined ? positionals : [values.name, ...positionals]
  if (extra !== undefined) {
    throw new InputError(
      `Did not expect ${quote(extra)} after the name ${quote(name!)}. Quote a value that has spaces, and separate a list with commas.`,
    )
  }
  const { out, stdout = false, force = false } = values
  if (stdout && out !== undefined) throw new InputError('Pass --out or --stdout, not both.')
  const importFrom = values['import-from'] ?? 'stapel'
  if (!importFrom) throw new InputError('--import-from needs a package name, such as zustand.')
  const storage =
    values.storage === undefined ? undefined : choose('--storage', STORAGES, values.storage)

  return {
    name: name === undefined ? undefined : storeName(name),
    language: languageOf(values.lang, out),
    actions: values.actions && actionNames(values.actions.join()),
    middleware: middlewareOf(values.middleware, storage),
    state: await stateOf(values.state, values['state-file']),
    storage,
    importFrom,
    out,
    stdout,
    force,
  }
}
