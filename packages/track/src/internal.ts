// Shared with @stapel/slices of the same version. Not public.
export { memoiserOf } from './computed/computed.js'
export type { Memoise } from './computed/getters.js'
export { markQuery } from './computed/memo.js'
