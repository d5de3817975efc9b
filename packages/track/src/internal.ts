// Shared with @stapel/slices of the same version. Not public.
export { memoiserOf } from './computed.js'
export type { Memoise } from './getters.js'
export { markQuery } from './memo.js'
