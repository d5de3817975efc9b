import { createJSONStorage, createMemoryStorage, createStore, deepMerge } from './api.js'
import { indexedDBStorage, migrations, persist, preloadScript, syncTabs } from './api.js'
import type { IndexedDBOptions, MemoryStorage, MemoryStorageOptions, PersistApi } from './api.js'
import type { PersistError, PersistErrorCode, PersistOptions, PersistStatus } from './api.js'
import type { PersistStorage, PreloadOptions, StateStorage } from './api.js'
import type { StorageCall, StorageValue } from './api.js'
import { becomes, same } from './check.js'

type Look = { theme: string; size: { x: number; y: number } }

const look = (): Look => ({ theme: 'light', size: { x: 1, y: 1 } })
const open = (options: PersistOptions<Look>) => createStore(persist(look, options))
const record = (state: unknown, version = 0) => JSON.stringify({ state, version })
const json = (storage: StateStorage) => createJSONStorage<Look>(() => storage)

export async function hydration() {
  const settings: MemoryStorageOptions = {
    items: { old: record({ colour: 'dark', size: { x: 2 } }) },
    delay: 1,
    fault: () => undefined,
  }
  const memory: MemoryStorage = createMemoryStorage(settings)
  const events: string[] = []
  const store = open({
    name: 'look',
    storage: json(memory),
    previousNames: ['old'],
    version: 1,
    migrate: migrations({ 1: ({ colour, size }) => ({ theme: colour, size }) }),
    schema: { '~standard': { validate: (value) => (events.push('checked'), { value }) } },
    merge: deepMerge,
    skipHydration: true,
    onRehydrateStorage: () => (state, error) => void events.push(`${state?.theme} ${error}`),
  })
  const api: PersistApi<Look> = store.persist
  api.onHydrate(() => events.push('start'))
  api.onFinishHydration(({ theme }) => events.push(theme))
  const statuses: PersistStatus[] = [api.status()]
  void api.rehydrate()
  statuses.push(api.status())
  await api.ready()
  await api.flush()
  same([...statuses, api.status(), api.hasHydrated()], ['idle', 'loading', 'ready', true])
  same(events, ['start', 'checked', 'dark undefined', 'dark'])
  same(memory.items.get('look'), record({ theme: 'dark', size: { x: 2, y: 1 } }, 1))

  await api.clearStorage()
  const removal: StorageCall = { method: 'removeItem', key: 'look' }
  same(
    memory.calls.some(({ method, key }) => method === removal.method && key === removal.key),
    true,
  )
  same(memory.items.has('look'), false)
}

export async function writing() {
  const records = new Map<string, StorageValue<{ theme: string }>>()
  const storage: PersistStorage<{ theme: string }> = {
    getItem: (name) => records.get(name) ?? null,
    setItem: (name, value) => records.set(name, value),
    removeItem: (name) => records.delete(name),
  }
  const store = createStore(
    persist(look, {
      name: 'first',
      storage,
      partialize: ({ theme }) => ({ theme }),
      debounce: 60_000,
      maxWait: 120_000,
      ttl: 60_000,
    }),
  )
  store.setState({ theme: 'dark' })
  same(records.size, 0)
  await store.persist.flush()
  const { state, version, savedAt } = records.get('first')!
  same([state, version, typeof savedAt], [{ theme: 'dark' }, 0, 'number'])

  store.persist.setOptions({ name: 'second', debounce: 0 })
  await store.persist.rehydrate()
  store.setState({ theme: 'blue' })
  await store.persist.flush()
  same(
    [store.persist.getOptions().name, records.get('second')?.state],
    ['second', { theme: 'blue' }],
  )
}

export async function failures() {
  const codes: PersistErrorCode[] = []
  const causes: unknown[] = []
  const onError = ({ code, cause }: PersistError) => void (codes.push(code), causes.push(cause))
  const memory = createMemoryStorage({ items: { torn: '{"sta', newer: record({}, 9) } })
  const torn = open({ name: 'torn', storage: json(memory), onError })
  torn.setState({ theme: 'dark' })
  await torn.persist.flush()
  same(await torn.persist.getBackups(), ['{"sta'])
  const unsaved = open({ name: 'unsaved', storage: json(memory), onError })
  memory.failNext('setItem', 'full')
  unsaved.setState({ theme: 'blue' })
  open({ name: 'newer', storage: json(memory), onError })
  memory.failNext('getItem')
  open({ name: 'unread', storage: json(memory), onError })
  same([codes, causes[1]], [['corrupt', 'write', 'newer', 'read'], 'full'])
}

export function ownEncoding() {
  const storage = createJSONStorage<Look>(() => sessionStorage, {
    replacer: (key, value) => (key === 'theme' ? `#${value}` : value),
    reviver: (key, value) => (key === 'theme' ? String(value).slice(1) : value),
  })
  open({ name: 'coded', storage }).setState({ theme: 'dark' })
  same(JSON.parse(sessionStorage.getItem('coded')!).state.theme, '#dark')
  same(open({ name: 'coded', storage }).getState().theme, 'dark')

  const options: PreloadOptions = {
    name: 'coded',
    key: ['theme'],
    attribute: 'data-look',
    fallback: 'light',
    version: 0,
    storage: 'sessionStorage',
  }
  Function(preloadScript(options))()
  same(document.documentElement.dataset.look, '#dark')
}

export async function database() {
  localStorage.setItem('moved', record({ theme: 'dark' }))
  const options: IndexedDBOptions<Look> = { database: 'looks', from: json(localStorage) }
  const first = open({ name: 'moved', storage: indexedDBStorage(options) })
  await first.persist.ready()
  first.setState({ size: { x: 5, y: 5 } })
  await first.persist.flush()
  const second = open({ name: 'moved', storage: indexedDBStorage({ database: 'looks' }) })
  await second.persist.ready()
  same(second.getState(), { theme: 'dark', size: { x: 5, y: 5 } })
}

export async function tabs() {
  const [one, other] = [0, 1].map(() => open({ name: 'shared', sync: syncTabs() }))
  one.setState({ theme: 'dark' })
  await becomes(() => other.getState().theme, 'dark')
}
