import fc from 'fast-check'
import { immer } from 'stapel/middleware/immer'
import { batch } from 'stapel/vanilla'
import { describe, expect, it } from 'vitest'
import { connected, counter, silence } from './fake-extension.js'

describe('skip, reorder and sweep', () => {
  it('leave the store and the monitor as if the remaining actions had run in that order', () => {
    const kinds = ['inc', 'double', 'skip', 'move', 'sweep']
    const commands = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(), fc.nat()), {
      size: 'medium',
      maxLength: 25,
    })
    const options = fc.constantFrom(
      {},
      { actionsDenylist: 'noise' },
      { stateSanitizer: ({ n }) => ({ n }) },
    )
    const property = fc.property(commands, options, (commands, options) => {
      const { monitor, actions, get } = connected(counter, options)
      let model = []
      let nextId = 1
      for (const [kind, first, second] of commands) {
        const entry = model[first % model.length]
        if (kind in actions) {
          actions[kind]()
          model.push({ id: nextId++, kind })
        } else if (kind === 'sweep') {
          monitor.control('SWEEP')
          model = model.filter(({ skipped }) => !skipped)
        } else if (entry && kind === 'skip') {
          monitor.skip(entry.id)
          entry.skipped = !entry.skipped
        } else if (entry) {
          model = model.filter((other) => other !== entry)
          const to = second % (model.length + 1)
          monitor.control('REORDER_ACTION', {
            actionId: entry.id,
            beforeActionId: model[to]?.id ?? nextId,
          })
          model.splice(to, 0, entry)
        }
        let n = 0
        const rows = model.map(({ id, kind, skipped }) => ({
          id,
          type: kind,
          state: { n: (n = skipped ? n : kind === 'inc' ? n + 1 : n * 2) },
        }))
        expect(monitor.rows.slice(1)).toEqual(rows)
        expect(get().n).toBe(n)
      }
    })
    fc.assert(property, { seed: 4, numRuns: 100 })
  })

  it('skip a range, up to but not including its end', () => {
    const { monitor, actions, get } = connected()
    for (const by of [1, 10, 100]) actions.add(by)
    monitor.control('SET_ACTIONS_ACTIVE', { start: 1, end: 3, active: false })
    expect([get().n, monitor.lifted.skippedActionIds]).toEqual([100, [1, 2]])
  })

  it.each([
    ['has lost its list and counts from 1 again', [11, 111], 11],
    ['has not received the last entry yet', [1, 11], 101],
  ])('skip the entry that was clicked in a monitor that %s', (_title, listed, expected) => {
    const { monitor, actions, get } = connected()
    for (const by of [1, 10, 100]) actions.add(by)
    const add = { action: { type: 'add' } }
    const history = {
      actionsById: { 0: { action: { type: '@@INIT' } }, 1: add, 2: add },
      computedStates: [0, ...listed].map((n) => ({ state: { n } })),
      stagedActionIds: [0, 1, 2],
      nextActionId: 3,
    }
    monitor.control('TOGGLE_ACTION', { id: 2 }, history)
    expect(get().n).toBe(expected)
  })

  it('replay drafts and batches', () => {
    const { store, monitor, actions, get } = connected(
      immer((set) => ({ list: [], push: (item) => set((draft) => draft.list.push(item)) })),
    )
    actions.push('a')
    batch(store, () => ['b', 'c'].forEach(actions.push))
    monitor.skip(1)
    expect(get().list).toEqual(['b', 'c'])
  })

  it('keep changes that were filtered out or made during a pause', () => {
    const { monitor, actions, get } = connected(counter, { actionsDenylist: 'double' })
    actions.add(1)
    actions.add(10)
    actions.double()
    monitor.control('PAUSE_RECORDING', { status: true })
    actions.add(100)
    monitor.skip(1)
    expect(get().n).toBe(120)
    expect(monitor.lifted).toMatchObject({ skippedActionIds: [1], isPaused: true })
  })

  it('bring back the original state when a skip is taken back', () => {
    const { store, monitor, actions, get } = connected()
    actions.inc()
    store.setState(() => ({ id: Symbol() }))
    const state = get()
    monitor.skip(1)
    monitor.skip(1)
    expect(get()).toBe(state)
  })

  it('let an updater call get and set, and notify once', () => {
    const { store, monitor, actions, get } = connected()
    actions.add(5)
    store.setState(() => (store.setState({ inner: true }), { n: get().n + 1 }))
    const seen = []
    store.subscribe(({ n }) => seen.push(n))
    monitor.skip(1)
    expect(seen).toEqual([1])
    expect(monitor.rows).toHaveLength(4)
  })

  it('pass over an update that throws without the skipped one', () => {
    const error = silence()
    const { store, monitor, actions, get } = connected()
    store.setState({ user: { age: 1 } })
    store.setState(({ user }) => ({ age: user.age }), false, 'copyAge')
    actions.inc()
    monitor.skip(1)
    expect(get()).toEqual({ ...actions, n: 1 })
    expect(error.mock.calls[0][0]).toContain('"copyAge" threw')
  })
})
