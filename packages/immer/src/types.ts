import type { Write } from '@stapel/core/internal'
import type { Draft } from 'immer'

/** The parameters of `set` after the update and the replace flag. */
type Trailing<Args> = Args extends [unknown?, unknown?, ...infer Rest] ? Rest : []

type Value<Args extends unknown[]> = Exclude<Args[0], (...args: never[]) => unknown>

type DraftSet<S> = S extends {
  setState: {
    (...args: infer Merging): infer R1
    (...args: infer Replacing extends unknown[]): infer R2
  }
}
  ? {
      setState(
        update:
          Value<Replacing> | Partial<Value<Replacing>> | ((draft: Draft<Value<Replacing>>) => void),
        replace?: false,
        ...rest: Trailing<Merging>
      ): R1
      setState(
        update: Value<Replacing> | ((draft: Draft<Value<Replacing>>) => void),
        replace: true,
        ...rest: Trailing<Replacing>
      ): R2
    }
  : never

export type Mutator = ['zustand/immer', never]

declare module '@stapel/core' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- every declaration has both parameters
  interface StoreMutators<S, A> {
    'zustand/immer': Write<S, DraftSet<S>>
  }
}
