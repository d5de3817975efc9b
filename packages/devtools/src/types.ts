import type { SetState } from '@stapel/core'
import type { Write } from '@stapel/core/internal'

/* eslint-disable @typescript-eslint/no-explicit-any -- users annotate these callbacks with their own types */

/** The options of the extension's `connect` that have an effect on a store. */
export interface MonitorOptions {
  /** The key of this connection in the monitor. By default the extension counts up. */
  instanceId?: string | number
  /** How many entries to keep, counting `@@INIT`. */
  maxAge?: number
  /** Sends entries in batches, at most one in this many milliseconds. */
  latency?: number
  /** `true` shows functions, `undefined`, errors and the like. An object customises the format. */
  serialize?:
    | boolean
    | {
        options?: boolean | object
        replacer?: (key: string, value: any) => unknown
        reviver?: (key: string, value: any) => unknown
        immutable?: unknown
        refs?: unknown[]
      }
  /** Lists only the actions whose names match one of these regular expressions. */
  actionsAllowlist?: string | string[]
  /** Hides the actions whose names match one of these regular expressions. */
  actionsDenylist?: string | string[]
  /** Hides an entry by returning false. It must be pure. */
  predicate?: (state: any, action: any) => unknown
  /** Changes what the monitor shows of a state. It must be pure. */
  stateSanitizer?: (state: any, index: number) => unknown
  /** Changes what the monitor shows of an action. */
  actionSanitizer?: (action: any, id: number) => unknown
  /** Records only while a monitor is open. */
  autoPause?: boolean
  /** Keeps the call stack of each entry. */
  trace?: boolean | ((action: any) => string | undefined)
  /** How many frames of the call stack to keep. */
  traceLimit?: number
  /** Which controls the monitor shows. It replaces all of the defaults. */
  features?: Record<string, boolean | 'custom' | undefined>
}

/** The extension's own option types where an app has imported them; otherwise any key is accepted. */
type ExtensionOptions = Window extends {
  __REDUX_DEVTOOLS_EXTENSION__?: { connect(options: infer Options): unknown }
}
  ? '__REDUX_DEVTOOLS_EXTENSION__' extends keyof Window
    ? Options & Pick<MonitorOptions, 'instanceId'>
    : MonitorOptions & Record<string, any>
  : MonitorOptions & Record<string, any>

type OwnKeys<T> = { [K in keyof T as K extends 'actionCreators' ? never : K]: T[K] }

type AnyFunction = (...args: any[]) => unknown

// The depth is limited so that a recursive state type compiles.
type ActionPath<T, Depth extends unknown[] = []> = Depth['length'] extends 4
  ? never
  : {
      [K in keyof T & string]: T[K] extends AnyFunction
        ? K
        : T[K] extends readonly unknown[] | ReadonlyMap<any, any> | ReadonlySet<any> | Date
          ? never
          : T[K] extends object
            ? Nested<K, ActionPath<T[K], [...Depth, K]>>
            : never
    }[keyof T & string]

type Nested<Key extends string, Path> = Path extends string ? `${Key}.${Path | '*' | '**'}` : never

type ActionMasks<T> = {
  [K in ActionPath<T> | '*' | '**' | (string & {})]?: K extends `${string}*`
    ? boolean
    : boolean | AnyFunction
}

/** The options of `devtools`. Those not listed here go to the extension's `connect`. */
export interface DevtoolsOptions<
  T extends Record<string, unknown> = Record<string, unknown>,
> extends OwnKeys<ExtensionOptions> {
  /** The connection's name in the monitor. */
  name?: string
  /** Whether to connect. By default it does, except in production. */
  enabled?: boolean
  /** The name of every unlabelled change, in place of its action's name. */
  anonymousActionType?: string
  /** Stores with the same `name` share a connection, where each is shown under this key. */
  store?: string
  /**
   * What the dispatcher may call. A key is the path of an action, in which `*` stands for one level
   * and `**` for any number. `true` offers it, `false` withholds it, and a function is offered itself.
   *
   * @example
   * actionCreators: { '**': true, 'admin.*': false, seed: () => loadFixtures() }
   */
  actionCreators?: ActionMasks<T>
}

/** The options as the implementation reads them. */
export interface Settings extends MonitorOptions {
  name?: string
  enabled?: boolean
  anonymousActionType?: string
  store?: string
  actionCreators?: Record<string, unknown>
  actionsWhitelist?: string | string[]
  actionsBlacklist?: string | string[]
  getActionType?: (action: object) => unknown
}

/**
 * A `set` whose third argument names the change.
 *
 * @example
 * const increment = (set: NamedSet<Counter>) => set({ count: 1 }, false, 'increment')
 */
export type NamedSet<T> = SetState<T>

type DevtoolsApi = {
  devtools: {
    /** Disconnects the store for good. Safe to call twice, and where nothing was connected. */
    cleanup: () => void
  }
}

export type Mutator = ['zustand/devtools', never]

declare module '@stapel/core' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- every declaration has both parameters
  interface StoreMutators<S, A> {
    'zustand/devtools': Write<S, DevtoolsApi>
  }
}
