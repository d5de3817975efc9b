import { createStore } from 'stapel/vanilla'
import { devtools } from 'stapel/middleware'
import { vi } from 'vitest'

const json = (value) => JSON.parse(JSON.stringify(value) ?? 'null')

/** A connection that filters, numbers and serialises entries as the extension does. */
function fakeConnection(options) {
  const listeners = new Set()
  let nextId = 1
  let dormant = !!options.autoPause
  const load = (lifted) => {
    const { stagedActionIds = [], actionsById, computedStates } = json(lifted)
    monitor.rows = stagedActionIds.map((id, index) => ({
      id,
      type: actionsById[id].action.type,
      state: computedStates[index].state,
    }))
    nextId = lifted.nextActionId
    monitor.lifted = json(lifted)
  }
  const monitor = {
    options,
    rows: [],
    lifted: undefined,
    init: vi.fn((state, lifted) => {
      monitor.rows = [{ id: 0, type: '@@INIT', state: json(state) }]
      nextId = 1
      if (lifted?.computedStates) load(lifted)
    }),
    send: vi.fn((action, state) => {
      const { actionsDenylist: deny, actionsAllowlist: allow, predicate, maxAge } = options
      if (dormant || (deny && action.type.match(deny)) || (allow && !action.type.match(allow)))
        return
      if (predicate && !predicate(state, action)) return
      const shown = options.stateSanitizer?.(state) ?? state
      if (!action) return load(shown)
      monitor.rows.push({ id: nextId++, type: json(action).type, state: json(shown) })
      if (monitor.rows.length > maxAge) monitor.rows[0].state = monitor.rows.splice(1, 1)[0].state
    }),
    subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    unsubscribe: vi.fn(),
    error: vi.fn(),

    types: () => monitor.rows.slice(1).map(({ type }) => type),
    emit(message) {
      if (message?.type === 'START') dormant = false
      listeners.forEach((listener) => listener(message))
    },
    control: (type, payload?, state?) =>
      monitor.emit({
        type: 'DISPATCH',
        payload: { type, ...payload },
        state: JSON.stringify(state),
      }),
    jump: (actionId) =>
      monitor.control(
        'JUMP_TO_ACTION',
        { actionId },
        monitor.rows.find(({ id }) => id === actionId).state,
      ),
    skip: (id) => monitor.control('TOGGLE_ACTION', { id }),
    type: (payload) => monitor.emit({ type: 'ACTION', payload }),
    export: () => ({
      actionsById: Object.fromEntries(
        monitor.rows.map(({ id, type }) => [id, { action: { type } }]),
      ),
      computedStates: monitor.rows.map(({ state }) => ({ state })),
      stagedActionIds: monitor.rows.map(({ id }) => id),
      skippedActionIds: [],
      currentStateIndex: monitor.rows.length - 1,
      nextActionId: nextId,
    }),
  }
  return monitor
}

/** Installs an extension for one test, and returns the list of its connections. */
export function installExtension() {
  const monitors = []
  const connect = (options) => monitors[monitors.push(fakeConnection(options)) - 1]
  vi.stubGlobal('window', { __REDUX_DEVTOOLS_EXTENSION__: { connect } })
  return monitors
}

export const counter = (set) => ({
  n: 0,
  inc: () => set((state) => ({ n: state.n + 1 })),
  add: (by = 1) => set((state) => ({ n: state.n + by })),
  double: () => set((state) => ({ n: state.n * 2 })),
})

export function connected(config = counter, options?) {
  const monitors = installExtension()
  const store = createStore(devtools(config, options))
  return { store, monitor: monitors[0], actions: store.getState(), get: store.getState }
}

export const silence = (level = 'error') => vi.spyOn(console, level).mockImplementation(() => {})
