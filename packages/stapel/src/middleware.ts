export { combine, redux, subscribeWithSelector, unstable_ssrSafe } from '@stapel/core'
export type { ReduxDispatch, ReduxMiddleware } from '@stapel/core'
export * from '@stapel/devtools'
export * from '@stapel/history'
export * from '@stapel/logger'
export * from '@stapel/persist'
export * from '@stapel/track'
export {
  defineMiddleware,
  stack,
  type AnyState,
  type Commit,
  type Middleware,
  type MiddlewareHooks,
  type Origin,
  type Stack,
} from '@stapel/core'
