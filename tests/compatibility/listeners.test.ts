import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { BOTH, Stapel, Zustand } from '../support/libraries'

describe.each(BOTH)('%s', (_, { createStore, subscribeWithSelector }) => {
  it('lets a listener guard itself with a flag', () => {
    const store = createStore(() => ({ text: '', edits: 0 }))
    let busy = false
    store.subscribe(() => {
      if (busy) return
      busy = true
      store.setState((state) => ({ edits: state.edits + 1 }))
      busy = false
    })
    store.setState({ text: 'a' })
    expect(store.getState().edits).toBe(1)
  })

  it('keeps two stores in step under one flag', () => {
    const stores = [0, 1].map(() => createStore(() => ({ n: 0 })))
    let copying = false
    stores.forEach((store, index) =>
      store.subscribe(({ n }) => {
        if (copying) return
        copying = true
        stores[1 - index].setState({ n })
        copying = false
      }),
    )
    stores[0].setState({ n: 1 })
    stores[1].setState({ n: 2 })
    expect(stores.map((store) => store.getState().n)).toEqual([2, 2])
  })

  it('lets a selector subscription guard itself with a flag', () => {
    const store = createStore(subscribeWithSelector(() => ({ list: [2, 1] })))
    let sorting = false
    store.subscribe(
      (state) => state.list,
      (list) => {
        if (sorting) return
        sorting = true
        store.setState({ list: [...list].sort() })
        sorting = false
      },
    )
    store.setState({ list: [3, 1, 2] })
    expect(store.getState().list).toEqual([1, 2, 3])
  })

  it('lets a late listener answer each of a long run of sets', () => {
    const store = createStore(() => ({ go: false, n: 0, doubled: 0 }))
    const stop = store.subscribe(() => {
      stop()
      for (let n = 1; n <= 8000; n++) store.setState({ n })
    })
    store.subscribe(({ n }, previous) => {
      if (n !== previous.n && !store.getState().done)
        store.setState({ done: n === 8000, doubled: 2 * n })
    })
    store.setState({ go: true })
    expect(store.getState()).toMatchObject({ n: 8000, doubled: 16_000 })
  })
})

it('delivers a nested set at once to the listeners that have begun, and afterwards to the rest', () => {
  const store = Stapel.createStore(() => 0)
  const events = []
  store.subscribe((n) => events.push(`first ${n}`))
  store.subscribe((n) => {
    events.push(`second ${n}`)
    if (n !== 1) return
    store.setState(2)
    events.push('returned')
  })
  store.subscribe((n) => events.push(`third ${n}`))
  store.setState(1)
  expect(events).toEqual([
    'first 1',
    'second 1',
    'first 2',
    'second 2',
    'returned',
    'third 1',
    'third 2',
  ])
})

const IDS = [0, 1, 2, 3]
const id = fc.constantFrom(...IDS)
const deed = fc.record({
  type: fc.constantFrom('guarded', 'shared guard', 'derive', 'once', 'subscribe', 'unsubscribe'),
  target: id,
})
const program = fc.record({
  deeds: fc.tuple(...IDS.map(() => fc.array(deed, { maxLength: 2 }))),
  steps: fc.array(
    fc.record({ type: fc.constantFrom('set', 'set', 'subscribe', 'unsubscribe'), target: id }),
    {
      maxLength: 14,
      size: 'max',
    },
  ),
})

class Runaway extends Error {}

/** Runs a program whose listeners do their `deeds` at each change. Undefined if it does not end. */
function run({ createStore }, { deeds, steps }) {
  const store = createStore(() => ({ serial: 0, input: 0, derived: 0 }))
  const subscriptions = new Map()
  const ended = []
  const flags = new Set()
  const settled = []
  let calls = 0

  const set = (update = {}) => store.setState((state) => ({ ...update, serial: state.serial + 1 }))
  const guarded = (flag) => {
    if (flags.has(flag)) return
    flags.add(flag)
    set()
    flags.delete(flag)
  }
  const actions = {
    set: () => set({ input: store.getState().input + 1 }),
    guarded: (_, self) => guarded(self),
    'shared guard': () => guarded('shared'),
    derive() {
      const { input, derived } = store.getState()
      if (derived !== input) set({ derived: input })
    },
    once(_, self) {
      if (flags.has(`done ${self}`)) return
      flags.add(`done ${self}`)
      set()
    },
    subscribe(self) {
      if (subscriptions.has(self)) return
      const heard = []
      const stop = store.subscribe((state, previous) => {
        if (++calls > 2000) throw new Runaway()
        heard.push([previous.serial, state.serial])
        for (const { type, target } of deeds[self]) actions[type](target, self)
      })
      subscriptions.set(self, { self, heard, stop })
    },
    unsubscribe(target) {
      const subscription = subscriptions.get(target)
      if (!subscription) return
      subscription.stop()
      subscriptions.delete(target)
      ended.push({ ...subscription, count: subscription.heard.length })
    },
  }

  try {
    for (const { type, target } of steps) {
      actions[type](target)
      const listening = [...subscriptions.values()].map(({ self, heard }) => ({
        self,
        last: heard.at(-1),
      }))
      settled.push({ type, state: store.getState(), listening })
    }
  } catch (error) {
    if (error instanceof Runaway || error instanceof RangeError) return undefined
    throw error
  }
  return { settled, ended, all: [...ended, ...subscriptions.values()] }
}

it('ends wherever Zustand does, and every listener hears every change once and in order', () => {
  let compared = 0
  const holds = fc.property(program, (input) => {
    if (!run(Zustand, input)) return
    compared++
    const { settled, ended, all } = run(Stapel, input)
    for (const { heard } of all) {
      expect(heard).toEqual(heard.map((_, index) => [heard[0][0] + index, heard[0][0] + index + 1]))
    }
    for (const { heard, count } of ended) expect(heard).toHaveLength(count)
    for (const { state, listening } of settled.filter(({ type }) => type === 'set')) {
      for (const { last } of listening) expect(last[1]).toBe(state.serial)
    }
  })
  fc.assert(holds, { seed: 10, numRuns: 3000 })
  expect(compared).toBeGreaterThan(2000)
})

it('ends on the same state as Zustand when one listener makes all the guarded sets', () => {
  const changesListeners = ({ type }) => type.endsWith('subscribe')
  const sameEnd = fc.property(program, id, ({ deeds, steps }, writer) => {
    const allowed = (self) => (deed) =>
      !changesListeners(deed) && (self === writer || ['derive', 'once'].includes(deed.type))
    const input = { steps, deeds: deeds.map((list, self) => list.filter(allowed(self))) }
    const [ours, theirs] = [Stapel, Zustand].map((library) => run(library, input))
    if (!theirs) return
    const values = ({ settled }) => settled.map(({ state }) => [state.input, state.derived])
    expect(values(ours)).toEqual(values(theirs))
    const isAlone = input.deeds.every((list, self) => self === writer || !list.length)
    if (isAlone)
      expect(ours.settled.map(({ state }) => state)).toEqual(
        theirs.settled.map(({ state }) => state),
      )
  })
  fc.assert(sameEnd, { seed: 11, numRuns: 2000 })
})
