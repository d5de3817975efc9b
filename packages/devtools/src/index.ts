export { devtools } from './devtools.js'
export type { DevtoolsOptions, NamedSet } from './types.js'
