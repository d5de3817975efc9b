import { computed, createStore, defineMiddleware, devtools, immer, logger } from './api.js'
import { persist, stack, tracked, undoable } from './api.js'
import type { AnyState, Commit, CommitOrigin, DevtoolsOptions, HistoryApi } from './api.js'
import type { HistoryStatus, LogChange, LoggerOptions, LogRecord, Middleware } from './api.js'
import type { MiddlewareHooks, NamedSet, Stack, UndoableOptions } from './api.js'
import { becomes, same } from './check.js'

type List = { items: string[]; open: boolean; add: (item: string) => void }

const list = (set: NamedSet<List>): List => ({
  items: [],
  open: false,
  add: (item) => set((state) => ({ items: [...state.items, item] })),
})

export function defined() {
  const heard: unknown[] = []
  const audit: Middleware<{ label: string }, { read: () => AnyState }, AnyState> = defineMiddleware(
    (store, { label }): MiddlewareHooks<AnyState, { read: () => AnyState }> => ({
      set: (next) => (update, replace) => next(update, replace, label),
      onCommit({ state, previous, update, replace, action, origin }: Commit<AnyState>) {
        const from: CommitOrigin = origin
        heard.push(previous, state, update, !!replace, action, from)
      },
      api: { read: store.getState },
      start: () => void heard.push('started'),
    }),
  )
  const store = createStore(audit(() => ({ n: 0 }), { label: 'audited' }))
  store.setState({ n: 1 })
  same(heard, ['started', { n: 0 }, { n: 1 }, { n: 1 }, false, 'audited', 'program'])
  same(store.read().n, 1)
}

export async function monitored() {
  const sent: unknown[] = []
  const connection = {
    init() {},
    subscribe: () => () => {},
    unsubscribe() {},
    send: (action: { type: string } | null) => action && sent.push(action.type),
  }
  const connect = ({ name, maxAge }: DevtoolsOptions) => (sent.push(name, maxAge), connection)
  Object.assign(window, { __REDUX_DEVTOOLS_EXTENSION__: { connect } })
  const options: DevtoolsOptions<List> = {
    name: 'app',
    enabled: true,
    store: 'list',
    anonymousActionType: 'unnamed',
    actionCreators: { add: true },
    maxAge: 9,
  }
  const store = createStore<List>()(devtools(list, options))
  store.setState({ open: true })
  store.setState({ open: false }, false, 'close')
  await becomes(() => sent, ['app', 9, 'list/unnamed', 'list/close'])
  store.devtools.cleanup()
  Object.assign(window, { __REDUX_DEVTOOLS_EXTENSION__: undefined })
}

export function logged() {
  const records: LogRecord[] = []
  const options: LoggerOptions = {
    name: 'list',
    enabled: true,
    filter: (record) => record.origin === 'program' && record.action !== 'quiet',
    redact: ['token'],
    sink: (record) => records.push(record),
  }
  const logged = createStore(logger(() => ({ n: 0, token: 'first secret' }), options))
  logged.setState({ n: 1 }, false, 'quiet')
  logged.setState({ n: 2, token: 'second secret' }, false, 'loud')
  const [{ store, action, duration, truncated, changes }] = records
  const change: LogChange = { path: 'n', previous: 1, next: 2 }
  same([records.length, store, action, duration >= 0, truncated], [1, 'list', 'loud', true, false])
  same(changes[0], change)
  same(JSON.stringify(records).includes('secret'), false)
}

export function undone() {
  const options: UndoableOptions<List> = {
    limit: 2,
    groupMs: 0,
    partialize: ({ items }) => ({ items }),
  }
  const store = createStore<List>()(undoable(list, options))
  const history: HistoryApi = store.history
  const { add } = store.getState()
  let status: HistoryStatus = history.getInitialState()
  history.subscribe((next) => (status = next))
  add('a')
  add('b')
  history.group(() => ['c', 'd'].forEach(add))
  store.setState({ open: true })
  for (let step = 0; step < 3; step++) history.undo()
  same([store.getState().items, store.getState().open], [['a'], true])
  same([status.canUndo, status.canRedo, history.canUndo()], [false, true, false])
  history.redo()
  same(store.getState().items, ['a', 'b'])
  history.clear()
  same([history.canRedo(), history.getState().canUndo], [false, false])
}

export function draftsAndGetters() {
  type Cart = { prices: number[]; readonly count: number }
  const config = (): Cart => ({
    prices: [],
    get count() {
      return this.prices.length
    },
  })
  const store = createStore<Cart>()(tracked(computed(immer(config))))
  store.setState((draft) => draft.prices.push(3))
  same(store.getState().count, 1)
}

export function stacked() {
  const entries = { undoable, immer, logger: false } as const
  const plain: Stack<typeof entries> = stack(entries)
  const app = stack({
    plain,
    persist: [persist, (name) => ({ name: `app:${name}`, version: 2 })],
    logger: [logger, { enabled: false }],
    devtools,
  })
  const store = createStore<List>()(
    app(list, { name: 'list', devtools: false, persist: { partialize: ({ open }) => ({ open }) } }),
  )
  store.setState((draft) => void (draft.open = true))
  same(localStorage.getItem('app:list'), '{"state":{"open":true},"version":2}')
  store.history.undo()
  same([store.getState().open, store.persist.hasHydrated()], [false, true])
}
