import { InputError } from './input-error.js'
import { quote } from './text.js'

interface Choice {
  hint: string
  /** Other names that people know it by, in lower case. */
  aliases?: string[]
}

type Choices<Name extends string, Extra = unknown> = Record<Name, Choice & Extra>

export type Language = 'ts' | 'js'
export type Storage = 'local' | 'session' | 'indexeddb'
export type Middleware =
  | 'devtools'
  | 'logger'
  | 'persist'
  | 'undoable'
  | 'subscribeWithSelector'
  | 'tracked'
  | 'computed'
  | 'immer'

export const LANGUAGES: Choices<Language> = {
  ts: { hint: 'TypeScript', aliases: ['typescript'] },
  js: { hint: 'JavaScript', aliases: ['javascript'] },
}

/** Outermost first. Any order works; a fixed one keeps generated stores alike. */
export const MIDDLEWARE: Choices<Middleware, { named?: true }> = {
  devtools: { hint: 'Show changes in Redux DevTools', named: true },
  logger: { hint: 'Log each change', named: true },
  persist: { hint: 'Save the state and load it on start', named: true },
  undoable: { hint: 'Undo and redo', aliases: ['history', 'undo'] },
  subscribeWithSelector: { hint: 'Subscribe to a part of the state' },
  tracked: { hint: 'Run only the selectors whose data changed', aliases: ['track'] },
  computed: { hint: 'Keep getters in the state live' },
  immer: { hint: 'Update by changing a draft (needs the immer package)' },
}

export const STORAGES: Choices<Storage> = {
  local: { hint: 'localStorage', aliases: ['localstorage'] },
  session: { hint: 'sessionStorage', aliases: ['sessionstorage'] },
  indexeddb: { hint: 'IndexedDB, for large state', aliases: ['idb', 'indexeddbstorage'] },
}

export const namesOf = <Name extends string>(choices: Choices<Name>): Name[] =>
  Object.keys(choices) as Name[]

/** The choice that `text` stands for, whatever its case and hyphens. */
export function choose<Name extends string>(
  flag: string,
  choices: Choices<Name>,
  text: string,
): Name {
  const wanted = text.toLowerCase().replace(/[\s_-]/g, '')
  const names = namesOf(choices)
  const found = names.find(
    (name) => name.toLowerCase() === wanted || choices[name].aliases?.includes(wanted),
  )
  if (found) return found
  throw new InputError(`${flag} has no choice ${quote(text)}. Choose from: ${names.join(', ')}.`)
}
