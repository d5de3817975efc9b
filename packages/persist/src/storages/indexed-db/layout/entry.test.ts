import { collection } from '@stapel/collection'
import { describe, expect, test } from 'vitest'
import { pack, unpack } from '../values/part.js'
import { bundleUp, readText, untidyStretches } from './bundles.js'
import { patchEntry, readEntry, writeEntry } from './entry.js'
import { between } from './run.js'

const generator = (seed) => (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit

function compare(a, b) {
  const at = a.findIndex((number, index) => number !== b[index])
  return at < 0 ? a.length - b.length : at < b.length ? a[at] - b[at] : 1
}
const sizeOf = (value) =>
  Array.isArray(value)
    ? value.reduce((size, item) => size + sizeOf(item), 0)
    : (value.byteLength ?? `${value}`.length)

/** The rows of one key, and a writer that counts what is put in them. */
function table() {
  const rows = new Map()
  let entry
  let written = 0
  let changed = []
  let other
  const writer = {
    put(path, value) {
      rows.set(`${path}`, { path, value })
      written += sizeOf(value)
      changed.push(path)
    },
    remove(path) {
      expect(rows.delete(`${path}`)).toBe(true)
      changed.push(path)
    },
    removeAll([run]) {
      rows.forEach((row, key) => row.path[0] === run && rows.delete(key))
      changed.push([run])
    },
  }
  const sorted = () => [...rows.values()].sort((a, b) => compare(a.path, b.path))
  return {
    rows,
    /** Gives the share of the key that was written. */
    save(value, recheck = false) {
      written = 0
      entry = writeEntry({ key: 'key', part: pack('key', value), recheck }, entry, writer)
      const others = [...rows.values()].filter(({ path }) => path[0] !== 0)
      return written / sizeOf([entry.part.text, others.map((row) => row.value)])
    },
    /** Gives the number of bundles that were written. */
    tidy() {
      const paths = sorted().flatMap(({ path }) => (path[0] === 0 ? [path] : []))
      const bundles = untidyStretches(paths).flatMap((stretch) => {
        const cut = readText(stretch.map((path) => [path.slice(1), rows.get(`${path}`).value]))
        for (const path of stretch) rows.delete(`${path}`)
        return bundleUp(cut)
      })
      for (const [path, value] of bundles)
        rows.set(`${[0, ...path]}`, { path: [0, ...path], value })
      return bundles.length
    },
    /** Another tab, which has been told only of the rows that changed, takes over. */
    takeOver() {
      const news = changed.map((path) => ({ path, value: rows.get(`${path}`)?.value }))
      other = entry = patchEntry('key', other, news)
      changed = []
      return unpack('key', entry.part)
    },
    load() {
      const [main, ...runs] = sorted()
      entry = readEntry('key', main.value, runs)
      if (other) [other, changed] = [entry, []]
      return unpack('key', entry.part)
    },
  }
}

const row = (id) => ({ id, title: `Row ${id} ${'é'.repeat(id % 23)}`, done: false })
const keyed = (make) => ({
  from: (items) => make(items.map((item) => [`k${item.id}`, item])),
})
const SHAPES = {
  'an array': { from: (items) => items },
  'an array of numbers': { from: (items) => items.map(({ id, done }) => (done ? -1 : id * 977)) },
  'an array that repeats itself': { from: (items) => items.map(({ done }) => ({ a: 0, done })) },
  'a record': keyed(Object.fromEntries),
  'a Map': keyed((entries) => new Map(entries)),
  'a collection that is built anew each time': keyed(collection),
  'a list inside a slice': { from: (items) => ({ filter: 'all', deep: { items } }) },
  'a list with bytes in each row': {
    from: (items) =>
      items.map(({ id, done }) => ({ id, bytes: new Uint32Array(8).fill(id + done) })),
  },
}
const spelled = (value) =>
  JSON.stringify(value, (_, child) => (child instanceof Map ? [...child] : child))

test.each(Object.keys(SHAPES))('one change to %s writes at most 3% of it', (shape) => {
  const random = generator(7)
  const { from } = SHAPES[shape]
  const stored = table()
  const items = Array.from({ length: 3000 }, (_, id) => row(id))
  stored.save(from(items))
  for (let step = 0; step < 24; step++) {
    const at = [0, items.length - 1, random(items.length), random(items.length)][step % 4]
    if (step % 3 === 0) items[at] = { ...items[at], done: !items[at].done }
    else if (step % 3 === 1) items.splice(at + random(2), 0, row(3000 + step))
    else items.splice(at, 1)
    expect(stored.save(from(items))).toBeLessThan(0.03)
    if (step % 7 === 0) expect(spelled(stored.load()) === spelled(from(items))).toBe(true)
  }
})

test('a list that grows and shrinks a few rows at a time never has to be written again', () => {
  const stored = table()
  const items = Array.from({ length: 700 }, (_, id) => row(id))
  stored.save(items)
  let largest = 0
  for (let id = 700; id < 1900; id += 2) {
    items.splice(300, 0, row(id), row(id + 1))
    largest = Math.max(largest, stored.save(items))
  }
  expect([...stored.rows.values()].filter(({ value }) => value).length).toBeLessThan(250)
  while (items.length > 700) largest = Math.max(largest, items.splice(-2) && stored.save(items))
  expect(largest).toBeLessThan(0.03)
  expect(stored.load()).toEqual(items)
})

test('changes in several places write only those places', () => {
  const stored = table()
  const items = Array.from({ length: 3000 }, (_, id) => row(id))
  stored.save(items)
  expect(stored.save([...items.slice(1, 1500), ...items.slice(1510), row(-0)])).toBeLessThan(0.05)
})

test.each([2, 26])('a text of %i letters reads back whole after any edits', (letters) => {
  const random = generator(letters)
  const word = (length) =>
    Array.from({ length }, () => (10 + random(letters)).toString(36)).join('')
  const source = word(20_000)
  const stored = table()
  let text = source + source
  for (let step = 0; step < 1000; step++) {
    for (let edits = 1 + random(5); edits--;) {
      const [at, from] = [random(text.length + 1), random(source.length)]
      const added = source.slice(from, from + random(6) ** 5)
      text = text.slice(0, at) + added + text.slice(at + random(6) ** 5)
    }
    stored.save(text)
    if (step % 3 === 0 && stored.load() !== text) expect.fail(`at step ${step}`)
  }
  expect(stored.load() === text).toBe(true)
})

describe('the bundles of a text', () => {
  const items = Array.from({ length: 20_000 }, (_, id) => row(id))
  const holds = ({ rows }, text) => JSON.stringify([...rows.values()]).includes(text)

  test('are few, and a tidying writes only those that were edited', () => {
    const stored = table()
    stored.save(items)
    const { size } = stored.rows
    expect(size).toBeLessThan(16)
    const edited = items.toSpliced(7000, 1).toSpliced(30, 400)
    stored.save(edited)
    expect([stored.tidy(), stored.tidy()]).toEqual([2, 0])
    expect(stored.rows.size).toBe(size)
    expect(['Row 7000 ', 'Row 200 ', 'Row 7001 '].map((text) => holds(stored, text))).toEqual([
      false,
      false,
      true,
    ])
    expect(spelled(stored.load()) === spelled(edited)).toBe(true)
  })

  test.each([
    ['emptied', []],
    ['cut to a few rows', items.slice(0, 900)],
    ['mostly replaced', items.map((item) => (item.id < 8000 ? item : row(-0)))],
  ])('keep nothing of a list that is %s', (_, next) => {
    const stored = table()
    stored.save(items)
    stored.save(items.toSpliced(15_001, 1))
    stored.save(next)
    expect(holds(stored, 'Row 15000 ')).toBe(false)
  })

  test('stay few while a list grows at its end', () => {
    const stored = table()
    for (let length = 1000; length < 8000; length += 100) {
      stored.save(items.slice(0, length))
      stored.tidy()
    }
    expect(stored.rows.size).toBeLessThan(8)
  })

  test('give a tab that is behind the right text or an error, whenever they are tidied', () => {
    const random = generator(11)
    const word = (length) => Array.from({ length }, () => random(36).toString(36)).join('')
    const source = word(200_000)
    const stored = table()
    let text = source
    let taken = 0
    for (let step = 0; step < 200; step++) {
      const [at, from] = [random(text.length + 1), random(source.length)]
      const added = source.slice(from, from + random(8) ** 5)
      text = text.slice(0, at) + added + text.slice(at + random(8) ** 5)
      if (!random(25)) text = source.slice(from) + source.slice(0, from).toUpperCase()
      stored.save(text)
      const isTidied = !random(4) && stored.tidy() > 0
      if (random(2) && !isTidied) continue
      try {
        expect(stored.takeOver() === text).toBe(true)
        taken++
      } catch (error) {
        expect([isTidied, error.message]).toEqual([true, expect.stringMatching(/rows at key/)])
        expect(stored.load() === text).toBe(true)
      }
    }
    expect(taken).toBeGreaterThan(50)
  })
})

test('whatever a key becomes, it reads back whole and leaves no row behind', () => {
  const random = generator(3)
  const stored = table()
  let items = []
  let rows = collection()
  const earlier = [rows]
  for (let step = 0; step < 150; step++) {
    for (let edits = random(4); edits--;) {
      const added = Array.from({ length: random(3) ** 5 * 9 }, () => row(random(900)))
      items.splice(random(items.length + 1), random(3) ** 8, ...added)
      for (const item of added) rows = rows.with(item.id, { ...item, step })
      for (let id = random(900), end = id + random(3) ** 8; id < end; id++) rows = rows.without(id)
    }
    if (!random(9)) rows = earlier[random(earlier.length)]
    if (!random(20)) rows = collection([...rows].reverse())
    if (!random(20)) items = []
    earlier.push(rows)
    const bytes = items.slice(0, 30).map(({ id }) => new Uint8Array(id))
    const others = [earlier[step >> 1], rows].slice(random(3))
    const value = random(15) ? { items, bytes, others, rows } : 'short'
    stored.save(value)
    if (value === 'short') expect(stored.rows.size).toBe(1)
    if (step % 3) continue
    const loaded = stored.load()
    expect(spelled(loaded) === spelled(value)).toBe(true)
    if (random(2)) rows = loaded.rows ?? rows
  }
})

test('a tab that reads only the changed rows has the whole value, and can write on', () => {
  const random = generator(13)
  const stored = table()
  let value = { items: [], rows: collection(Array.from({ length: 900 }, (_, id) => [id, row(id)])) }
  for (let step = 0; step < 300; step++) {
    let { items, rows } = value
    for (let edits = 1 + random(3); edits--;) {
      const [id, kind] = [random(1000), random(6)]
      if (kind < 2) rows = rows.with(id, { ...row(id), step })
      else if (kind < 3) rows = rows.without(id).with(id, row(id))
      else if (kind < 4) for (let n = random(4) ** 2; n--;) rows = rows.without(id + n)
      else items = items.toSpliced(random(items.length + 1), random(2), row(id), row(step))
    }
    // As an undo does, this puts rows back in the middle.
    if (!random(15)) stored.save({ items, rows: collection([...rows].filter(() => random(30))) })
    if (!random(15)) {
      stored.save({ items, rows: rows.without(500) })
      stored.takeOver()
    }
    stored.save((value = { items, rows, bytes: new Uint8Array(random(3)) }))
    if (random(3)) continue
    const taken = stored.takeOver()
    if (spelled(taken) !== spelled(value)) expect.fail(`at step ${step}`)
    value = taken
  }
  expect(spelled(stored.load()) === spelled(value)).toBe(true)
})

describe('a collection', () => {
  test('has only the rows near a change read, at any size', () => {
    for (const size of [1000, 50_000]) {
      let reads = 0
      const counted = { toJSON: () => (reads++, 'row') }
      let rows = collection(Array.from({ length: size }, (_, id) => [`k${id}`, counted]))
      const stored = table()
      stored.save({ slice: { rows } })
      for (const next of [
        (c) => c.with('k500', 1),
        (c) => c.without('k9'),
        (c) => c.with('new', 1),
      ]) {
        reads = 0
        expect(stored.save({ slice: { rows: (rows = next(rows)) } })).toBeLessThan(0.03)
        expect(reads).toBeLessThanOrEqual(200)
      }
    }
  })

  test.each([
    ['one huge row', (id) => (id === 500 ? 400_000 : 20)],
    ['a few large rows side by side', (id) => (id >= 500 && id < 510 ? 800 : 20)],
    ['rows of very uneven size', (id) => ((id * 7919) % 100 < 5 ? 3000 : 10)],
  ])('with %s writes at most 3% for another', (_, sizeAt) => {
    const sized = Array.from({ length: 1000 }, (_, id) => [id, 'x'.repeat(sizeAt(id))])
    for (const isGrown of [false, true]) {
      let rows = collection(isGrown ? sized.map(([id]) => [id, '']) : sized)
      const stored = table()
      stored.save(rows)
      for (const [id, text] of isGrown ? sized : []) {
        rows = rows.with(id, text)
        if (text.length > 20) stored.save(rows)
      }
      stored.save(rows)
      for (let id = 490; id < 520; id++) {
        if (sizeAt(id) > 3000) continue
        rows = id % 3 ? rows.with(id, `${rows.get(id)}!`) : rows.without(id)
        expect(stored.save(rows)).toBeLessThan(0.03)
      }
      expect(spelled(stored.load()) === spelled(rows)).toBe(true)
    }
  })

  test('is not read again when the last rows have traded places', () => {
    let reads = 0
    const counted = { toJSON: () => (reads++, 'row') }
    const rows = collection(Array.from({ length: 1000 }, (_, id) => [id, counted]))
    const stored = table()
    stored.save(rows.with('ours', 1))
    reads = 0
    stored.save(rows.with('theirs', 2).with('ours', 1))
    expect(reads).toBeLessThanOrEqual(10)
    expect([...stored.load().keys()].slice(999)).toEqual([999, 'theirs', 'ours'])
  })

  test('has a row that was changed in place found on request', () => {
    const rows = collection(Array.from({ length: 1000 }, (_, id) => [id, row(id)]))
    const stored = table()
    stored.save(rows)
    rows.get(5).done = true
    expect(stored.save(rows, true)).toBeLessThan(0.03)
    expect(stored.load().get(5).done).toBe(true)
  })
})

test('a missing row is an error, and not a shorter list', () => {
  const stored = table()
  stored.save(collection(Array.from({ length: 1000 }, (_, id) => [id, id])))
  stored.rows.delete([...stored.rows.keys()][40])
  expect(() => stored.load()).toThrow('99 of 100 rows at key')
})

test('data that looks like a placeholder stays data', () => {
  const value = [
    { '$stapel.attached': 'files' },
    new Set([Uint8Array.of(1), Uint8Array.of(2)]),
    /a/,
  ]
  expect(unpack('key', pack('key', value))).toEqual(value)
})

test('there is always a place between two others', () => {
  const random = generator(5)
  const places = [[1], [2]]
  for (let step = 0; step < 2000; step++) {
    const at = [1, places.length - 1, places.length >> 1, random(places.length + 1)][
      (step / 500) | 0
    ]
    places.splice(at, 0, between(places[at - 1], places[at]))
  }
  expect(places.every((place, at) => !at || compare(places[at - 1], place) < 0)).toBe(true)
  expect(Math.max(...places.map((place) => place.length))).toBeLessThan(15)
})
