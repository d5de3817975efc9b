// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import fc from 'fast-check'
import { freeze } from 'immer'
import { types } from 'node:util'
import { memo, useState } from 'react'
import { batch, createStore, useStore } from 'stapel'
import { tracked } from 'stapel/middleware'
import { useShallow } from 'stapel/react/shallow'
import { expect, test } from 'vitest'
import { print } from './support.js'

// Few keys and few values, so that selectors and updates often meet, and results often coincide.
const KEYS = ['a', 'b', 0, 1]
const key = fc.constantFrom(...KEYS)
const path = fc
  .tuple(fc.constantFrom('a', 'b'), fc.array(key, { maxLength: 2 }))
  .map((p) => p.flat())
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.record({ leaf: fc.constantFrom(0, 1, null, undefined) }),
    fc.record({ outside: fc.nat(1) }),
    ...['object', 'object', 'array', 'map'].map((kind) =>
      fc.record({
        kind: fc.constant(kind),
        children: fc.array(tie('tree'), { minLength: 1, maxLength: 4 }),
      }),
    ),
    fc.record({ set: fc.subarray(KEYS) }),
  ),
}))

const OUTSIDE = freeze([{ a: 0 }, { a: 0 }], true)

function build(plan) {
  if ('leaf' in plan) return plan.leaf
  if ('outside' in plan) return OUTSIDE[plan.outside]
  if (plan.set) return new Set(plan.set)
  const values = plan.children.map(build)
  const entries = values.map((value, index) => [KEYS[index], value])
  if (plan.kind === 'array') return values
  return plan.kind === 'map' ? new Map(entries) : Object.fromEntries(entries)
}

const isObject = (value) => typeof value === 'object' && value !== null
const child = (holder, key) =>
  holder instanceof Map ? holder.get(key) : holder instanceof Set ? holder.has(key) : holder?.[key]
const at = (state, path) => path.reduce(child, state)
const copy = (holder) =>
  holder instanceof Map || holder instanceof Set
    ? new holder.constructor(holder)
    : Array.isArray(holder)
      ? [...holder]
      : { ...holder }

function write(holder, key, value) {
  if (holder instanceof Set) holder[value ? 'add' : 'delete'](key)
  else if (holder instanceof Map) holder.set(key, value)
  else if (Array.isArray(holder)) holder[KEYS.indexOf(key) % 2] = value
  else if (value === null) delete holder[key]
  else holder[key] = value
  return holder
}
const put = (holder, [key, ...rest], value) =>
  write(copy(holder), key, rest.length ? put(child(holder, key), rest, value) : value)

const SELECTORS = {
  value: (p) => (s) => at(s, p),
  text: (p) => (s) => print(at(s, p)),
  type: (p) => (s) => typeof at(s, p),
  keys: (p) => (s) => Object.keys(at(s, p) ?? {}),
  size: (p) => (s) => at(s, p)?.size ?? at(s, p)?.length,
  has: (p) => (s) => isObject(at(s, p)) && 'a' in at(s, p),
  pair: (p, q) => (s) => ({ first: at(s, p), second: [at(s, q)] }),
  flat: (p, q) => (s) => [at(s, p), at(s, q)],
  branch: (p, q, r) => (s) => (at(s, p) ? at(s, q) : at(s, r)),
  same: (p, q, r) => (s) => (at(s, p) === at(s, q) ? at(s, r) : 0),
  outside: (p, q, r) => (s) => (at(s, p) === OUTSIDE[0] ? at(s, q) : at(s, r)),
  compareAndRead: (p) => (s) => {
    const found = at(s, p)
    return [found === OUTSIDE[0], child(found, 'a')]
  },
  includes: (p, q) => (s) => at(s, p)?.includes?.(at(s, q)),
  // These three are taken for plain walks by their source.
  field:
    ([first]) =>
    (s) =>
      s[first],
  walk:
    ([first, second = 'a']) =>
    (s) =>
      s[first]?.[second],
  walkToLength:
    ([first, second = 'a']) =>
    (s) =>
      s?.[first]?.[second]?.length,
  throughGet: (p) => (s) => s.read(p),
}

const UPDATES = {
  put: (state, p, value) => ({ [p[0]]: put(state, p, value)[p[0]] }),
  putAndSpread: (state, p, value) => put(state, p, value),
  putFrozen: (state, p, value) => freeze(UPDATES.put(state, p, value), true),
  move: (state, p, _, q) => UPDATES.put(state, p, at(state, q)),
  mutate: (state, p, value) => (mutate(state, p, value), { [p[0]]: state[p[0]] }),
  mutateAndSpread: (state, p, value) => (mutate(state, p, value), { ...state }),
  unrelated: (state) => ({ tick: state.tick + 1 }),
}

function mutate(state, path, value) {
  const holder = at(state, path.slice(0, -1))
  if (holder !== state && isObject(holder) && !Object.isFrozen(holder)) {
    write(holder, path.at(-1), value)
  }
}

const hasProxy = (value) =>
  types.isProxy(value) || (isObject(value) && Object.values(value).some(hasProxy))

const Reader = memo(function Reader({ store, form, paths, style }) {
  const inline = SELECTORS[form](...paths)
  const [stable] = useState(() => inline)
  const shallow = useShallow(inline)
  const value = useStore(store, { stable, inline, shallow }[style])
  return <p>{hasProxy(value) ? 'proxy' : print(value)}</p>
})

/** Readers of many keys under one path, as a long list has. The index stores such a path differently. */
const crowd = (store, path) =>
  Array.from({ length: 32 }, (_, extra) => (
    <Reader key={extra} store={store} form="value" paths={[[...path, extra + 2]]} style="stable" />
  ))

function play(middleware, { a, b, readers, crowded, rounds }) {
  const store = createStore(
    middleware((_set, get) => ({ a: build(a), b: build(b), tick: 0, read: (p) => at(get(), p) })),
  )
  if (crowded[0]) render(crowd(store, crowded[0]))
  const { container } = render(
    readers.map((reader, index) => <Reader key={index} store={store} {...reader} />),
  )
  if (crowded[1]) render(crowd(store, crowded[1])).unmount()
  const screens = rounds.map((updates) => {
    const apply = ({ form, p, value, q }) =>
      store.setState((state) => UPDATES[form](state, p, build(value), q))
    act(() => batch(store, () => updates.forEach(apply)))
    return container.innerHTML
  })
  cleanup()
  return screens
}

test('a long array shows what it holds, through copies, mutations and mounts in between', () => {
  const item = fc.constantFrom(0, -0, 1, NaN, undefined, ...OUTSIDE)
  const step = fc.record({
    edit: fc.constantFrom('put', 'insert', 'cut', 'hole', 'grow'),
    at: fc.nat(45),
    item,
    how: fc.constantFrom('copy', 'freeze', 'mutate', 'mutate, mount and put back'),
  })
  const EDITS = {
    put: (list, at, value) => (list[at] = value),
    insert: (list, at, value) => list.splice(at, 0, value),
    cut: (list, at) => list.splice(at),
    hole: (list, at) => delete list[at],
    grow: (list, at, value) => list.push(...Array(at % 9).fill(value)),
  }
  const selectors = Array.from({ length: 46 }, (_, index) => (s) => s.list[index])
  selectors.push((s) => s.list.length)

  function check(steps) {
    const store = createStore(tracked(() => ({ list: Array(40).fill(1) })))
    const shown = []
    const Item = ({ index }) => ((shown[index] = useStore(store, selectors[index])), null)
    render(selectors.map((_, index) => <Item key={index} index={index} />))
    for (const { edit, at, item, how } of steps) {
      const live = store.getState().list
      const before = live.slice()
      let list = how.startsWith('mutate') && !Object.isFrozen(live) ? live : live.slice()
      EDITS[edit](list, at, item)
      if (how.endsWith('back')) {
        render(<Reader store={store} form="walk" paths={[['list', at]]} style="stable" />)
        list = before
      }
      act(() => store.setState({ list: how === 'freeze' ? Object.freeze(list) : list }))
      expect(shown).toEqual(selectors.map((selector) => selector({ list })))
    }
    cleanup()
  }
  fc.assert(fc.property(fc.array(step, { maxLength: 15, size: 'max' }), check), {
    seed: 3,
    numRuns: 60,
  })
})

test('a tracked store shows what a plain one shows, for any state, selectors and updates', () => {
  const formOf = (forms) => fc.constantFrom(...Object.keys(forms))
  const reader = fc.record({
    form: formOf(SELECTORS),
    paths: fc.tuple(path, path, path),
    style: fc.constantFrom('stable', 'inline', 'shallow'),
  })
  const update = fc.record({ form: formOf(UPDATES), p: path, value: tree, q: path })
  const scenario = fc.record({
    a: tree,
    b: tree,
    crowded: fc.array(
      path.map((p) => p.slice(0, 2)),
      { maxLength: 2 },
    ),
    readers: fc.array(reader, { minLength: 1, maxLength: 12, size: 'max' }),
    rounds: fc.array(fc.array(update, { minLength: 1, maxLength: 2 }), {
      maxLength: 12,
      size: 'max',
    }),
  })
  fc.assert(
    fc.property(scenario, (plan) => {
      expect(play(tracked, plan)).toEqual(play((config) => config, plan))
    }),
    { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) },
  )
})
