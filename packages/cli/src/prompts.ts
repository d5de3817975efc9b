import { statSync } from 'node:fs'
import { cancel, intro, isCancel, multiselect, outro, select, text } from '@clack/prompts'
import { planActions } from './actions.js'
import { LANGUAGES, MIDDLEWARE, namesOf, STORAGES } from './choices.js'
import type { Flags } from './flags.js'
import { InputError } from './input-error.js'
import { actionNames, storeName } from './names.js'
import { checkWritable, outputPath } from './output.js'
import { parseState, readState, type State } from './state.js'

const output = process.stderr
const SHOW_CURSOR = '\u001b[?25h'

// When input ends, as on Ctrl+D, a question never settles and Node runs out of work.
const ENDED = Symbol()
const inputEnded = new Promise((resolve) => process.once('beforeExit', () => resolve(ENDED)))

class Cancelled extends Error {}

async function answer<T>(question: Promise<T>): Promise<Exclude<T, symbol>> {
  const value = await Promise.race([question, inputEnded])
  if (isCancel(value) || value === ENDED) throw new Cancelled()
  return value as Exclude<T, symbol>
}

/** Asks until `parse` accepts the answer. An empty answer stands for `fallback`. */
async function askText<T>(message: string, parse: (text: string) => T, fallback = ''): Promise<T> {
  const validate = (typed?: string): string | undefined => {
    try {
      parse(typed || fallback)
    } catch (error) {
      if (error instanceof InputError) return error.message
      throw error
    }
  }
  const options = { message, validate, output, placeholder: fallback, defaultValue: fallback }
  return parse(await answer(text(options)))
}

const askOne = <Name extends string>(message: string, choices: Record<Name, { hint: string }>) =>
  answer(
    select<string>({
      message,
      output,
      options: namesOf(choices).map((value) => ({ value, label: choices[value].hint })),
    }),
  ) as Promise<Name>

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

function stateFromAnswer(typed: string): State {
  const path = typed.trim()
  return /\.json$/i.test(path) || isFile(path) ? readState(path) : parseState(typed, 'the state')
}

async function askAll(flags: Flags): Promise<Flags> {
  const name = flags.name ?? (await askText('Name of the store', storeName))
  const language = flags.language ?? (await askOne('Language', LANGUAGES))
  const state =
    flags.state ??
    (await askText('Initial state: JSON on one line, or a JSON file', stateFromAnswer, '{}'))
  const actions =
    flags.actions ??
    (await askText('Actions besides the setters and reset, comma-separated', (typed) => {
      const names = actionNames(typed)
      planActions([...state.fields.keys()], names)
      return names
    }))
  const options = namesOf(MIDDLEWARE).map((value) => ({ value, hint: MIDDLEWARE[value].hint }))
  const middleware =
    flags.middleware ??
    (await answer(multiselect({ message: 'Middleware', options, required: false, output })))
  const storage =
    flags.storage ??
    (middleware.includes('persist') ? await askOne('Storage', STORAGES) : undefined)

  const freePath = (typed: string): string => {
    const path = outputPath(typed.trim(), name, language)
    checkWritable(path, flags.force)
    return path
  }
  const out =
    flags.stdout || flags.out !== undefined
      ? flags.out
      : await askText('File or folder to write to', freePath, outputPath('', name, language))
  return { ...flags, name, language, state, actions, middleware, storage, out }
}

/** Asks for what `flags` leave out. Undefined if the user cancels. */
export async function ask(flags: Flags): Promise<Flags | undefined> {
  intro('A new Stapel store', { output })
  try {
    const answers = await askAll(flags)
    outro(undefined, { output })
    return answers
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error
    output.write(SHOW_CURSOR)
    cancel('Cancelled. Nothing was written.', { output })
  }
}
