import { InputError } from './input-error.js'
import { pascalCase } from './names.js'
import { quote } from './text.js'

/** The actions of a store, under names that collide with no key and with no other action. */
export interface Actions {
  setters: { name: string; key: string }[]
  /** Those whose body the user has to write. */
  unwritten: string[]
  reset: string
  notes: string[]
}

const setterName = (key: string): string => `set${pascalCase(key) || 'Value'}`

export function planActions(keys: string[], requested: string[]): Actions {
  const taken = new Set(keys)
  const clash = requested.find((name) => taken.has(name))
  if (clash) {
    throw new InputError(`The action ${quote(clash)} is also a key of the state. Rename one.`)
  }

  const notes: string[] = []
  // A numbered name must not take what another key would get by right.
  const rightful = new Set(keys.map(setterName))
  const claim = (wanted: string, role: string, fallback = wanted): string => {
    let name = taken.has(wanted) ? fallback : wanted
    for (let number = 2; taken.has(name) || (name !== wanted && rightful.has(name)); number++) {
      name = fallback + number
    }
    if (name !== wanted) notes.push(`${role} is named ${name}, as ${wanted} is taken.`)
    taken.add(name)
    return name
  }

  const setters = keys.map((key) => ({
    key,
    name: claim(setterName(key), `The setter of ${quote(key)}`),
  }))
  const reset = claim('reset', 'The reset', 'resetState')
  // Asking for `setCount` or `reset` by name gets the working one.
  return { setters, unwritten: requested.filter((name) => !taken.has(name)), reset, notes }
}
