export { createStore, createStore as default } from './store/store.js'
export { batch } from './store/batch.js'
export { disposeStore } from './store/dispose.js'
export { hotReload } from './hot-reload/hot-reload.js'
export { getField, setField, subscribeField } from './fields/by-key.js'
export { combine } from './middleware/combine.js'
export { defineMiddleware } from './middleware/define-middleware.js'
export type { AnyState, Middleware, MiddlewareHooks } from './middleware/middleware-types.js'
export type { FieldUpdate } from './fields/field.js'
export { redux } from './middleware/redux.js'
export type { ReduxDispatch, ReduxMiddleware } from './middleware/redux-types.js'
export { resetStore } from './reset/reset.js'
export { stack } from './middleware/stack.js'
export type { Stack } from './middleware/stack-types.js'
export { shallow } from './structure/shallow.js'
export { unstable_ssrSafe } from './middleware/ssr-safe.js'
export { subscribeWithSelector } from './middleware/subscribe-with-selector.js'
export type {
  ActionLabel,
  Commit,
  ExtractState,
  GetState,
  Mutate,
  Mutators,
  CommitOrigin,
  SetState,
  State,
  StateCreator,
  StoreApi,
  StoreMutatorIdentifier,
  Write,
} from './types.js'

/**
 * Where a middleware registers what it does to the type of a store `S`, given its argument `A`.
 * Declared in the entry file, so that an augmentation of `/vanilla` names this very module.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface StoreMutators<S, A> {}
