// Shared with @stapel/slices of the same version. Not public.
export { memoByReads } from './memo.js'
