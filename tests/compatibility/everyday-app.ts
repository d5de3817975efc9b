// Stores as people write them for Zustand. The run-time tests run them, and the type tests compile them.
import type {} from '@redux-devtools/extension'
import {
  create,
  createStore,
  type StateCreator,
  type StoreApi,
  type StoreMutatorIdentifier,
} from 'stapel'
import { createJSONStorage, devtools, persist, type StateStorage } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'

export interface Counter {
  count: number
  inc: () => void
}

const counter: StateCreator<Counter> = (set) => ({
  count: 0,
  inc: () => set((state) => ({ count: state.count + 1 })),
})

export const counters = () => [create<Counter>(counter), create<Counter>()(counter)]

export class Wallet {
  #address: string
  constructor(address: string) {
    this.#address = address
  }
  address() {
    return this.#address
  }
}

export const wallets = () =>
  create<{ wallet?: Wallet; connect(wallet: Wallet): void }>((set) => ({
    connect: (wallet) => set((state) => ({ ...state, wallet })),
  }))

interface Users {
  names: string[]
  loading: boolean
  error?: unknown
  finish(change: Partial<Users>): void
  load(): Promise<void>
}

export const users = (fetchNames: () => Promise<string[]>) =>
  create<Users>()((set, get) => ({
    names: [],
    loading: false,
    finish: (change) => set({ ...change, loading: false }),
    async load() {
      set({ loading: true })
      try {
        get().finish({ names: await fetchNames() })
      } catch (error) {
        get().finish({ error })
      }
    },
  }))

export const nestedActions = () =>
  create<{ count: number; actions: { inc(): void } }>()(
    persist((set, get) => ({ count: 0, actions: { inc: () => set({ count: get().count + 1 }) } }), {
      name: 'nested',
    }),
  )

export function detached() {
  const DEFAULTS = { size: 1, theme: 'light' }
  const useSettings = create(() => DEFAULTS)
  const { getState, setState } = useSettings
  return {
    useSettings,
    enlarge: () => setState({ size: getState().size + 1 }),
    reset: () => setState(DEFAULTS),
  }
}

export const todos = () =>
  create<{ done: boolean[]; completedCount(): number }>((_set, get) => ({
    done: [],
    completedCount: () => get().done.filter(Boolean).length,
  }))

export const labelled = () =>
  create<Counter>()(
    devtools(
      persist(
        (set) => ({
          count: 0,
          inc: () => set(({ count }) => ({ count: count + 1 }), false, 'counter/inc'),
        }),
        {
          name: 'labelled',
        },
      ),
      { name: 'App', maxAge: 20 },
    ),
  )

export const inSession = () =>
  create(
    persist<Counter>((set, get) => ({ count: 0, inc: () => set({ count: get().count + 1 }) }), {
      name: 'session',
      storage: createJSONStorage(() => sessionStorage),
    }),
  )

export function inFiles(files: Map<string, string>) {
  const storage: StateStorage = {
    getItem: async (name) => files.get(name) ?? null,
    setItem: async (name, text) => void files.set(name, text),
    removeItem: async (name) => void files.delete(name),
  }
  return create<Counter>()(
    persist(counter, { name: 'file', storage: createJSONStorage(() => storage) }),
  )
}

export type Bears = { bears: string[]; addBear(): void }
export type Fish = { fish: number; feed(): void }
type ZooSlice<Part> = StateCreator<
  Bears & Fish,
  [['zustand/persist', unknown], ['zustand/immer', never]],
  [],
  Part
>

const bears: ZooSlice<Bears> = (set) => ({
  bears: [],
  addBear: () => set((draft) => void draft.bears.push('bear')),
})
const fish: ZooSlice<Fish> = (set, get) => ({
  fish: 10,
  feed: () => set({ fish: get().fish - get().bears.length }),
})

export const zoo = () =>
  create<Bears & Fish>()(
    persist(
      immer((...args) => ({ ...bears(...args), ...fish(...args) })),
      { name: 'zoo' },
    ),
  )

type Mutators = [StoreMutatorIdentifier, unknown][]
type Recording = <T, Outer extends Mutators = [], Inner extends Mutators = []>(
  config: StateCreator<T, Outer, Inner>,
  log: unknown[],
) => StateCreator<T, Outer, Inner>

const recording = (<T>(config: StateCreator<T>, log: unknown[]): StateCreator<T> =>
  (set, get, api) => {
    const recordedSet: typeof set = (...args) => {
      log.push(get())
      set(...(args as Parameters<typeof set>))
      log.push(get())
    }
    return config(recordedSet, get, api)
  }) as unknown as Recording

const withMiddleware = <T>(name: string, log: unknown[], config: StateCreator<T>) =>
  create<T>()(persist(recording(config, log), { name }))

export const makeCounter = (name: string, log: unknown[]) => withMiddleware(name, log, counter)

export interface List<Item> {
  items: Item[]
  add(item: Item): void
}

const adder =
  <Item>(set: StoreApi<List<Item>>['setState']) =>
  (item: Item) =>
    set((state) => ({ items: [...state.items, item] }))

export const list = <Item>(items: Item[]) =>
  createStore<List<Item>>()((set) => ({ items, add: adder(set) }))
