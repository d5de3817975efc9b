import type { Write } from '@stapel/core/internal'
import type { Draft } from 'immer'

/** The parameters of `set` after the update and the replace flag. */
type Trailing<Args> = Args extends [unknown?, unknown?, ...infer Rest] ? Rest : []

type Value<Args extends unknown[]> = Exclude<Args[0], (...args: never[]) => unknown>

type Children<T> = T extends ReadonlyMap<unknown, unknown> | ((...args: never[]) => unknown)
  ? never
  : T extends readonly unknown[]
    ? T[number]
    : T extends object
      ? T[keyof T]
      : never

type FourLevels<T> = T | Children<T> | Children<Children<T>> | Children<Children<Children<T>>>

/** How a collection is known here, without a dependency on its package. */
interface Tagged<Tag> {
  readonly [Symbol.toStringTag]: Tag
  without: unknown
}

/**
 * What lies in `T`, five levels deep. TypeScript settles a condition on an object type as soon as it
 * reads it, so this stays open until `When` is known, which is when the store's type is.
 */
type Contents<T, When> = When extends unknown ? { found: FourLevels<T | Children<T>> } : never

/**
 * Whether a collection lies in `T`. It asks by inference, in a condition that always holds, because
 * any other condition would stay open for a state with a type parameter in it.
 */
type HoldsCollection<T, When> =
  Contents<T, When> extends { found: Tagged<infer Tag> } | object
    ? unknown extends Tag
      ? false
      : 'Collection' extends Tag
        ? true
        : false
    : never

/** Immer's `Draft`, except that a collection stays one: `Draft` would turn it into a `Map`. */
type DraftOf<T, When> = HoldsCollection<T, When> extends false ? Draft<T> : DraftAround<T>

type DraftAround<T> =
  T extends Tagged<'Collection'>
    ? T
    : T extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | Date
      ? Draft<T>
      : { -readonly [K in keyof T]: DraftOf<T[K], K> }

type Recipe<Args extends unknown[]> = (draft: DraftOf<Value<Args>, Args>) => void

type DraftSet<S> = S extends {
  setState: {
    (...args: infer Merging): infer R1
    (...args: infer Replacing extends unknown[]): infer R2
  }
}
  ? {
      setState(
        update: Value<Replacing> | Partial<Value<Replacing>> | Recipe<Replacing>,
        replace?: false,
        ...rest: Trailing<Merging>
      ): R1
      setState(
        update: Value<Replacing> | Recipe<Replacing>,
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
