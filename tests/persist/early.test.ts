import { computed, createJSONStorage, persist } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slices } from 'stapel/slices'
import { batch, createStore } from 'stapel/vanilla'
import { describe, expect, test, vi } from 'vitest'
import { disk, gate, open, record, settle, stored } from './support'

const A = { token: 'A', user: { id: 'A' }, roles: ['admin'], cart: ['tea'], total: 3, open: false }
const DEFAULTS = { token: null, user: null, roles: [], cart: [], total: 0, open: false }
const B = { token: 'B', user: { id: 'B' } }

const config = (set, get) => ({ ...structuredClone(DEFAULTS), act: (action) => action(set, get) })
const dataOf = ({ act: _, ...data }) => data

// Each gives the store that has `act`, its `persist`, and where its data is in the record.
const plain = (middleware, extra?) => (options) => {
  const store = createStore(persist(middleware(config), { ...options, ...extra }))
  return { root: store, part: store, api: store.persist }
}
const layouts = {
  'at the root': plain((inner) => inner),
  'under immer': plain(immer),
  'under skipHydration': plain((inner) => inner, { skipHydration: true }),
  'in a slice': (options) => {
    const root = createStore(persist(slices({ it: config }), options))
    return { root, part: root.slices.it, api: root.persist }
  },
  'in a slice with its own persist': (options) => {
    const root = createStore(slices({ it: persist(config, options) }))
    return { root, part: root.slices.it, api: root.slices.it.persist }
  },
}

// The action, the state that it leads to, and whether it is reported as dropped.
const actions = {
  'a sign-in': [(set) => set(B), { ...A, ...B }],
  'a sign-in with a list': [
    (set) => set({ ...B, roles: ['viewer'] }),
    { ...A, ...B, roles: ['viewer'] },
  ],
  'a sign-in that looks at the state first, and passes defaults': [
    (set, get) => get().open || get().token || set({ ...B, roles: [], total: 0 }),
    { ...A, ...B, roles: [], total: 0 },
  ],
  'a sign-in over a spread': [(set, get) => set({ ...get(), ...B }), { ...A, ...B }],
  'a sign-out': [
    (set) => set({ token: null, user: null, cart: [] }),
    { ...A, token: null, user: null, cart: [] },
  ],
  'a return to the defaults': [(set) => set(DEFAULTS), DEFAULTS],
  'an emptied list with its total': [
    (set) => set({ cart: [], total: 0 }),
    { ...A, cart: [], total: 0 },
  ],
  'an updater that changes nothing in the defaults': [
    (set) => set((state) => (state.token ? { token: null } : state)),
    { ...A, token: null },
  ],
  'an updater that uses get': [
    (set, get) => set(() => ({ cart: [...get().cart, 'jam'] })),
    { ...A, cart: ['tea', 'jam'] },
  ],
  'a spread': [(set, get) => set({ ...get(), open: true }), { ...A, open: true }],
  'a spread that replaces': [
    (set, get) => set({ ...get(), open: true }, true),
    { ...A, open: true },
  ],
  'an append': [(set, get) => set({ cart: [...get().cart, 'jam'] }), A, true],
  'an append over a spread': [
    (set, get) => set({ ...get(), cart: [...get().cart, 'jam'] }),
    A,
    true,
  ],
  'an append with a total and a flag': [
    (set, get) => set({ cart: [...get().cart, 'jam'], total: get().total + 1, open: true }),
    A,
    true,
  ],
  'an append with a string that is not saved': [
    (set, get) => set({ cart: [...get().cart, 'jam'], notice: 'added' }),
    A,
    true,
  ],
}

describe.each(Object.entries(layouts))('before hydration, %s', (layout, make) => {
  const wrap = (data) => (layout === 'in a slice' ? { it: data } : data)

  const resets = {
    'the initial state, replacing': [
      (part) => part.setState(part.getInitialState(), true),
      DEFAULTS,
    ],
    'the initial state after a change': [
      (part) => [{ open: true }, part.getInitialState()].forEach((to) => part.setState(to)),
      DEFAULTS,
    ],
    "the whole store's initial state": [
      (_, root) => root.setState(root.getInitialState()),
      DEFAULTS,
    ],
    'the current state': [(part) => part.setState(part.getState()), A],
  }
  test.each(Object.entries(resets))('a set of %s', async (_, [act, result]) => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const memory = disk(record(wrap(A)), 0)
    const { root, part, api } = make({ name: 'app', storage: createJSONStorage(() => memory) })
    act(part, root)
    if (api.status() === 'idle') api.rehydrate()
    await api.flush()
    expect([dataOf(part.getState()), stored(memory)]).toEqual([result, wrap(result)])
  })

  describe.each([['alone'], ['in a batch']])('%s', (way) => {
    test.each(Object.entries(actions))(
      '%s is never split',
      async (_, [action, result, isDropped]) => {
        vi.spyOn(console, 'warn').mockImplementation(() => {})
        const memory = disk(record(wrap(A)), 0)
        const codes = []
        const storage = createJSONStorage(() => memory)
        const { root, part, api } = make({
          name: 'app',
          storage,
          onError: ({ code }) => codes.push(code),
        })
        const act = () => part.getState().act(action)
        if (way === 'alone') act()
        else batch(root, () => [part.setState((state) => ({ total: state.total })), act()])
        if (api.status() === 'idle') api.rehydrate()
        await api.flush()
        expect([dataOf(part.getState()), stored(memory)]).toEqual([result, wrap(result)])
        expect(codes).toEqual(isDropped ? ['conflict'] : [])
      },
    )
  })
})

describe.each([['at the root'], ['in a slice']])('several early sets %s', (layout) => {
  async function after(defaults, saved, ...updates) {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const own = () => ({ ...defaults, act() {} })
    const inSlice = layout === 'in a slice'
    const memory = disk(record(inSlice ? { it: saved } : saved), 0)
    const store = open(memory, inSlice ? slices({ it: own }) : own)
    const part = inSlice ? store.slices.it : store
    for (const update of updates) part.setState(update)
    await store.persist.flush()
    return [dataOf(part.getState()), ...store.codes()]
  }

  test.each([
    [false, true, false],
    ['idle', 'loading', 'done'],
  ])('end the wait that they began, although the list is dropped: %s', async (idle, busy, done) => {
    const sets = [{ status: busy }, { list: ['b'], total: 1, status: done }]
    const saved = { list: ['a', 'c'], total: 2, status: done }
    const defaults = { list: [], total: 0, status: idle }
    expect(await after(defaults, saved, ...sets)).toEqual([saved, 'conflict'])
  })

  test('turn off a flag that starts on, unless it is stored', async () => {
    const [defaults, update] = [
      { list: [], on: true },
      { list: ['b'], on: false },
    ]
    expect((await after(defaults, { list: ['a'] }, update))[0]).toEqual({ list: ['a'], on: false })
    const saved = { list: ['a'], on: true }
    expect((await after(defaults, saved, update))[0]).toEqual(saved)
  })

  const [a, b] = [{ id: 'a' }, { id: 'b' }]
  test.each([
    ['the item', { list: [], last: null }, { list: ['a'], last: 'a' }, { list: ['b'], last: 'b' }],
    ['the object', { list: [], last: null }, { list: [a], last: a }, { list: [b], last: b }],
    ['its id', { list: [], last: '' }, { list: [a], last: 'a' }, { list: [b], last: 'b' }],
    ['its key', { by: {}, last: null }, { by: { a: 1 }, last: null }, { by: { b: 1 }, last: 'b' }],
    ['an empty field', { list: [], text: '' }, { list: [a], text: 'c' }, { list: [b], text: '' }],
    [
      'the item, one level down',
      { view: { list: [], last: null } },
      { view: { list: ['a'], last: 'a' } },
      { view: { list: ['b'], last: 'b' } },
    ],
  ])('that add to a list and note %s keep the stored list', async (_, defaults, saved, update) => {
    expect(await after(defaults, saved, update)).toEqual([saved, 'conflict'])
  })

  test.each([
    { token: 'B', roles: ['viewer'] },
    { token: 'B', last: 'viewer', roles: ['viewer'] },
    { user: { id: 'B' }, roles: ['B'] },
    { token: null, roles: ['guest'] },
    { token: '', roles: [] },
  ])('that also change the user replace the stored list: %j', async (update) => {
    expect(await after(DEFAULTS, A, update)).toEqual([{ ...A, ...update }])
  })

  test('sign in and out again', async () => {
    const out = { token: null, user: null, cart: [] }
    expect(await after(DEFAULTS, A, B, out)).toEqual([{ ...A, ...out }])
  })

  test('sign in or out one level down, where a spread is still dropped', async () => {
    const auth = { token: null, tries: 0 }
    const saved = { auth: { token: 'A', tries: 2 } }
    for (const update of [{ auth }, { auth: { token: 'B', tries: 0 } }])
      expect(await after({ auth }, saved, update)).toEqual([update])
    const spread = { auth: { ...auth, tries: 1 } }
    expect(await after({ auth }, saved, spread)).toEqual([saved, 'conflict'])
    const [view, full] = [{ picked: null, list: [] }, { view: { picked: 'a', list: ['a'] } }]
    const picks = { view: { ...view, picked: 'b' } }
    expect(await after({ view }, full, picks)).toEqual([full, 'conflict'])
  })
})

test('a recipe that signs out of the signed-out defaults signs the stored user out', async () => {
  const memory = disk(record(A), 0)
  const store = open(memory, config, {}, immer)
  store.setState((draft) => {
    draft.token = draft.user = null
  })
  await store.persist.flush()
  expect(stored(memory)).toEqual({ ...A, token: null, user: null })
})

test('a reset to the initial state holds for the stored state', async () => {
  const memory = disk(record(A), 0)
  const store = open(memory, config)
  store.setState(store.getInitialState(), true)
  await store.persist.flush()
  expect(stored(memory)).toEqual(DEFAULTS)
})

test('the object that the config returned signs out, and a snapshot that is put back does not', async () => {
  const [out, back] = [1, 2].map(() => open(disk(record(A), 0), DEFAULTS))
  out.setState(DEFAULTS)
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  for (const update of [{ open: true }, back.getState()]) back.setState(update)
  await Promise.all([out.persist.flush(), back.persist.flush()])
  expect([out.getState(), back.getState()]).toEqual([DEFAULTS, A])
})

test('a store without actions tells a sign-in and a sign-out from a spread', async () => {
  const after = async (change) => {
    const store = open(disk(record({ token: 'A', admin: true, n: 5 }), 0), {
      token: null,
      admin: false,
      n: 0,
    })
    store.setState(change(store.getState()))
    await store.persist.ready()
    return Object.values(store.getState())
  }
  expect(await after(() => ({ token: 'B', admin: false, n: 0 }))).toEqual(['B', false, 0])
  expect(await after(() => ({ token: null, admin: false, n: 0 }))).toEqual([null, false, 0])
  expect(await after((state) => ({ ...state, n: 1 }))).toEqual(['A', true, 1])
})

test.each([{}, { merge: (saved, now) => ({ ...now, ...saved }) }])(
  'an edit made while an unchanged record is read again is kept, under %o',
  async (options) => {
    const memory = disk(record({ list: [{ at: 1 }] }))
    const store = open(memory, { list: [] }, options)
    const reads = gate(memory, 'getItem')
    store.persist.rehydrate()
    store.setState({ list: [...store.getState().list, 'b'] })
    reads[0]()
    await settle()
    expect([stored(memory), store.errors]).toEqual([{ list: [{ at: 1 }, 'b'] }, []])
  },
)

test.each([
  ['inside', (config, options) => persist(computed(config), options)],
  ['outside', (config, options) => computed(persist(config, options))],
])('getters stay live while the store waits for its record, with computed %s', async (_, stack) => {
  const memory = disk(record({ n: 5 }), 0)
  const counter = () => ({
    n: 1,
    get twice() {
      return this.n * 2
    },
  })
  const store = createStore(
    stack(counter, { name: 'app', storage: createJSONStorage(() => memory) }),
  )
  const seen = [store.getState().twice]
  store.setState(({ n }) => ({ n: n + 1 }))
  seen.push(store.getState().twice)
  await store.persist.flush()
  seen.push(store.getState().twice)
  await store.persist.switchTo('next')
  expect([...seen, store.getState().twice, memory.items.get('app')]).toEqual([
    2,
    4,
    12,
    2,
    record({ n: 6 }),
  ])
})
