import { planActions, type Actions } from './actions.js'
import type { Language, Middleware, Storage } from './choices.js'
import { members } from './infer.js'
import { block, memberName, propertyName } from './layout.js'
import { properties } from './literal.js'
import { isInherited, type StoreName } from './names.js'
import type { State } from './state.js'
import { quote } from './text.js'
import { imports, wrap } from './wrap.js'

/** Everything that decides a store file. */
export interface StoreSpec {
  name: StoreName
  language: Language
  state: State
  actions: string[]
  middleware: Middleware[]
  storage: Storage
  importFrom: string
}

const TODO = '// TODO: write this action. Call set to change the state.'

function actionTypes({ setters, unwritten, reset }: Actions, stateType: string): string[] {
  return [
    ...setters.map(
      ({ name, key }) => `${memberName(name)}: (value: ${stateType}[${quote(key)}]) => void`,
    ),
    ...[...unwritten, reset].map((name) => `${memberName(name)}: () => void`),
  ]
}

function configFunction({ setters, unwritten, reset }: Actions, language: Language): string {
  // To TypeScript, an update that lacks a key such as `constructor` has the inherited one.
  const whole = language === 'ts' && setters.some(({ key }) => isInherited(key))
  const update = (key: string): string =>
    `{ ${whole ? '...get(), ' : ''}${propertyName(key)}: value }`
  const entries = [
    '...initialState()',
    ...setters.map(({ name, key }) => `${memberName(name)}: (value) => set(${update(key)})`),
    ...unwritten.map((name) => block(`${memberName(name)}: () => {`, [TODO], '}', '')),
    `${reset}: () => set(initialState())`,
  ]
  return block(`(${whole ? 'set, get' : 'set'}) => ({`, entries, '})')
}

/** The text of a store file, and what the user should know about it. */
export function generate(spec: StoreSpec): { code: string; notes: string[] } {
  const { fields } = spec.state
  const actions = planActions([...fields.keys()], spec.actions)
  const typed = spec.language === 'ts'
  const stateType = `${spec.name.type}State`
  const actionsType = `${spec.name.type}Actions`
  const create = typed ? `create<${stateType} & ${actionsType}>()` : 'create'

  const sections = [
    imports(spec),
    typed && block(`export interface ${stateType} {`, members([fields]), '}', ''),
    typed && block(`export interface ${actionsType} {`, actionTypes(actions, stateType), '}', ''),
    // A function, so that a reset gives fresh objects even if the old ones were mutated.
    block(
      `const initialState = ()${typed ? `: ${stateType}` : ''} => ({`,
      properties(fields),
      '})',
    ),
    `export const ${spec.name.hook} = ${wrap(create, configFunction(actions, spec.language), spec)}`,
  ]
  return {
    code: `${sections.filter(Boolean).join('\n\n')}\n`,
    notes: [...spec.state.notes, ...actions.notes],
  }
}
