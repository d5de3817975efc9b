export {
  combine,
  defineMiddleware,
  redux,
  stack,
  subscribeWithSelector,
  unstable_ssrSafe,
} from '@stapel/core'
export type {
  AnyState,
  Commit,
  Middleware,
  MiddlewareHooks,
  CommitOrigin,
  ReduxDispatch,
  ReduxMiddleware,
  Stack,
} from '@stapel/core'
export * from '@stapel/devtools'
export * from '@stapel/history'
export * from '@stapel/logger'
export * from '@stapel/persist'
export * from '@stapel/track'
