import { describe, expect, test } from 'vitest'
import { collection } from '../../packages/collection/src/collection'
import { mergeThreeWay } from '../../packages/core/src/structure/merge-three-way'
import { excerptOf } from '../../packages/persist/src/sync/data/excerpt'
import { applyPatch, diff } from '../../packages/persist/src/sync/data/patch'
import { createWorld, dice } from './sync-world'

const entries = (length) => Array.from({ length }, (_, n) => [`k${n}`, { n }])

const PLACES = {
  'at the top': { read: (s) => s.rows, write: (_, rows) => ({ rows }) },
  'one level down': { read: (s) => s.deep.rows, write: (_, rows) => ({ deep: { rows } }) },
  'in an item of a list': {
    read: (s) => s.boards[1].rows,
    write: (_, rows) => ({ boards: [{ id: 1 }, { id: 2, rows }] }),
  },
  'in a Map': {
    read: (s) => s.boards.get('p'),
    write: (_, rows) => ({ boards: new Map([['p', rows]]) }),
  },
  'in the row of another': {
    read: (s) => s.outer.get('p').rows,
    write: ({ collection }, rows) => ({ outer: collection([['p', { title: 'p', rows }]]) }),
  },
}

/** Tabs that have met, each with a way to read and to change its collection. */
async function opened({ read, write }, { tabs = 2, first = entries(2000), ...options } = {}) {
  const world = createWorld(options)
  const build = (library, persisted) =>
    library.undoable(persisted(() => write(library, library.collection(first))))
  const open = () => {
    const { store, library, errors } = world.open(build)
    return {
      errors,
      history: store.history,
      rows: () => read(store.getState()),
      change: (edit) => store.setState((state) => write(library, edit(read(state)))),
    }
  }
  const all = Array.from({ length: tabs }, open)
  await world.rest()
  return { world, all, open }
}

describe.each(Object.entries(PLACES))('a collection %s', (_, place) => {
  test('sends only the rows that an edit, a removal, a move or an undo changes', async () => {
    const { world, all } = await opened(place)
    const [a, b] = all
    const steps = [
      () => a.change((rows) => rows.with('k5', { n: -1 })),
      () => a.change((rows) => rows.without('k0').without('k70').without('k71')),
      () => a.history.undo(),
      () => a.change((rows) => rows.without('k30').with('k30', rows.get('k30'))),
      () => b.change((rows) => rows.with('k5', { n: -2 })),
      () => a.history.undo(),
      () => b.change((rows) => rows.with('k5', { n: -1 })),
    ]
    const kept = b.rows().get('k9')
    for (const step of steps) {
      world.messages.length = 0
      step()
      await world.rest()
      expect(JSON.stringify(world.messages).length).toBeLessThan(4000)
      expect([...b.rows()]).toEqual([...a.rows()])
    }
    expect([...b.rows()]).toEqual(entries(2000).with(5, ['k5', { n: -1 }]))
    expect(b.rows().get('k9')).toBe(kept)
  })

  test('sends only changed rows after two tabs have added one at once', async () => {
    const { world, all } = await opened(place)
    all.forEach(({ change }, n) => change((rows) => rows.without(`k${n}`).with(`new${n}`, { n })))
    await world.rest()
    for (const [n, { change }] of all.entries()) {
      world.messages.length = 0
      change((rows) => rows.with('k9', { n }))
      await world.rest()
      expect(JSON.stringify(world.messages).length).toBeLessThan(4000)
    }
    expect(all.map(({ rows }) => [rows().size, rows().get('k9')])).toEqual([
      [2000, { n: 1 }],
      [2000, { n: 1 }],
    ])
  })
})

const AS_MAP = {
  read: (s) => collection(s.rows),
  write: (_, rows) => ({ rows: new Map(rows) }),
}
const named = (name) => ({ name })

test.each([
  ...Object.entries(PLACES).map(([title, place]) => [`a collection ${title}`, place, String]),
  ['a collection with objects as keys', PLACES['at the top'], named],
  ['a Map with objects as keys', AS_MAP, named],
])('%s ends alike, with every change, in tabs that change it at once', async (_, place, toKey) => {
  const nameOf = (key) => key.name ?? key
  const keyIn = (rows, name) => [...rows.keys()].find((key) => nameOf(key) === name) ?? toKey(name)
  for (let seed = 1; seed <= 12; seed++) {
    const first = entries(12).map(([name, row]) => [toKey(name), row])
    const kind = ['local', 'custom', 'slow'][seed % 3]
    const options = { tabs: 3, first, seed, kind, reorders: seed % 2 === 0 }
    const { world, all, open } = await opened(place, options)
    const below = dice(seed + 1000)
    const expected = new Map(entries(12))
    for (let step = 0; step < 15; step++) {
      const index = below(3)
      const { rows, change, history } = all[index]
      const ownNames = [0, 3, 6, 9].map((n) => `k${n + index}`)
      const name = ownNames[below(4)]
      // Where the keys are objects, two moves are a conflict of order.
      const action = below(toKey === String ? 6 : 5)
      if (action < 2) history.undo()
      else if (action < 4) change((now) => now.without(keyIn(now, name)))
      else if (action === 5) change((now) => now.without(name).with(name, {}))
      else change((now) => now.with(keyIn(now, name), { n: 100 + step }))
      for (const own of ownNames) expected.set(own, rows().get(keyIn(rows(), own)))
      await world.wait(below(20))
      for (let count = below(8); count--;) await world.deliver()
    }
    await world.rest()
    all.push(open())
    await world.rest()
    const [one, ...others] = all.map(({ rows }) => [...rows()].map(([k, v]) => [nameOf(k), v]))
    expect(others, `seed ${seed}`).toEqual([one, one, one])
    expect(one.sort(), `seed ${seed}`).toEqual([...expected].filter(([, row]) => row).sort())
    expect(all.flatMap(({ errors }) => errors)).toEqual([])
    world.end()
  }
})

test.each([[{ x: 1 }], [new Date(5)]])(
  'the key %j is set and removed in every tab',
  async (key) => {
    const { world, all } = await opened(PLACES['at the top'], { first: [] })
    const seen = []
    for (const edit of [(r) => r.with(key, 1), (r) => r.with(key, 2), (r) => r.without(key)]) {
      all[0].change(edit)
      await world.rest()
      seen.push([...all[1].rows().values()])
    }
    expect(seen).toEqual([[1], [2], []])
  },
)

test('a merge that copies an unsaved tree with cycles still shows what another tab has set', async () => {
  const world = createWorld()
  const open = () => {
    const tree = { children: [] }
    tree.children.push({ parent: tree })
    return world.open(
      { tree, count: 0 },
      {
        partialize: ({ count }) => ({ count }),
        merge: (stored, current) => structuredClone({ ...current, ...stored }),
      },
    )
  }
  const [a, b] = [open(), open()]
  await world.rest()
  a.store.setState({ count: 1 })
  await world.rest()
  expect([b.store.getState().count, b.errors]).toEqual([1, []])
})

test('rows that come back or move get their places, whatever positions the other tab has', () => {
  const below = dice(3)
  for (let run = 0; run < 300; run++) {
    const full = collection(entries(30))
    const without = (share) =>
      [...full.keys()].reduce((rows, key) => (below(share) ? rows : rows.without(key)), full)
    const moved = (rows) =>
      [...rows]
        .filter(() => !below(12))
        .reduce((all, [key, row]) => all.without(key).with(key, row), rows)
    const [before, after] = [without(2 + below(9)), without(10)].map((rows) =>
      below(2) ? moved(rows) : rows,
    )
    const patch = structuredClone(diff(before, after))
    for (const theirs of [before, collection(before)]) {
      expect([...applyPatch(theirs, patch)]).toEqual([...after])
      const merged = mergeThreeWay(...excerptOf(before, after, patch), theirs)
      expect([...merged]).toEqual([...after])
    }
  }
})
