export * from '@stapel/core'
export * from './react.js'
export { create as default } from '@stapel/react'

/**
 * Where a middleware registers what it does to the type of a store `S`, given its argument `A`.
 * Published middleware augments this interface or the one in `/vanilla`. Declaring one here that
 * the other extends makes both work, whichever is imported first.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface StoreMutators<S, A> {}

type RootMutators<S, A> = StoreMutators<S, A>

declare module '@stapel/core' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface StoreMutators<S, A> extends RootMutators<S, A> {}
}
