export { createStore, createStore as default } from './store.js'
export { batch } from './batch.js'
export { getField, setField, subscribeField } from './by-key.js'
export { combine } from './combine.js'
export { defineMiddleware } from './define-middleware.js'
export type { AnyState, Middleware, MiddlewareHooks } from './middleware-types.js'
export type { FieldUpdate } from './field.js'
export { redux } from './redux.js'
export type { ReduxDispatch, ReduxMiddleware } from './redux-types.js'
export { resetStore } from './reset.js'
export { stack } from './stack.js'
export type { Stack } from './stack-types.js'
export { shallow } from './shallow.js'
export { unstable_ssrSafe } from './ssr-safe.js'
export { subscribeWithSelector } from './subscribe-with-selector.js'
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
