// Shared with @stapel/slices of the same version. Not public.
export { isComputed, memoiserOf } from './computed/computed.js'
export type { Memoise } from './computed/evaluator.js'
export { markQuery } from './computed/memo.js'
