import { createStore } from '@stapel/core'
import { channelOf, withContext } from '@stapel/core/internal'
import { undoable } from '@stapel/history'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { temporal } from 'zundo'
import { createStore as createZustandStore } from 'zustand/vanilla'

const omit = (object, ...keys) =>
  Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)))
const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]))
const unselected = (node) => omit(node, 'selected')
const withoutSelection = ({ nodes }) => ({ nodes: nodes.map(unselected) })

function setUp(nodes, partialize = withoutSelection) {
  const store = createStore(undoable(() => ({ nodes }), { partialize }))
  const set = (nodes) => store.setState({ nodes })
  const receive = (nodes) =>
    withContext(channelOf(store), { origin: 'sync' }, () => set(structuredClone(nodes)))
  return { set, receive, nodes: () => store.getState().nodes, ...store.history }
}

const node = (id, fields) => ({ id, x: 0, selected: false, ...fields })
const [a, b, c] = ['a', 'b', 'c'].map((id) => node(id))

describe('a pick that trims the items of a list', () => {
  it('undoes an addition, also once the item is selected, and redoes it', () => {
    const { set, nodes, undo, redo, canUndo } = setUp([a])
    set([a, b])
    set([a, node('b', { selected: true })])
    undo()
    expect([nodes(), canUndo()]).toEqual([[a], false])
    expect(nodes()[0]).toBe(a)
    redo()
    expect(nodes()).toEqual([a, node('b', { selected: true })])
  })

  it('brings a removed item back whole, in its place', () => {
    const { set, nodes, undo } = setUp([a, b, c], ({ nodes }) => ({
      nodes: nodes.map(({ x }) => ({ x })),
    }))
    set([a, node('b', { x: 1 }), c])
    set([a, c])
    undo()
    expect(nodes()).toEqual([a, node('b', { x: 1 }), c])
  })

  it("leaves another tab's items and edits in place", () => {
    const { set, receive, nodes, undo } = setUp([a])
    set([node('a', { x: 1 }), b])
    receive([c, node('a', { x: 1, y: 2 }), b])
    undo()
    expect(nodes()).toEqual([c, node('a', { y: 2 })])
  })
})

describe('a pick that filters a list', () => {
  const kept = ({ nodes }) => ({ nodes: nodes.filter(({ draft }) => !draft) })
  const draft = node('d', { draft: true })

  it('leaves the other items where they are', () => {
    const { set, nodes, undo } = setUp([a], kept)
    set([a, b])
    set([draft, a, b])
    undo()
    expect(nodes()).toEqual([draft, a])
  })

  it('undoes the change that let an item in, without losing the item', () => {
    const { set, nodes, undo, redo } = setUp([a, draft], kept)
    set([a, node('d')])
    undo()
    expect(nodes()).toEqual([a, draft])
    redo()
    expect(nodes()).toEqual([a, node('d')])
  })
})

it('puts back the real values behind a pick that converts them', () => {
  const { set, nodes, undo } = setUp([a, b], ({ nodes }) => ({ nodes: nodes.map(({ id }) => id) }))
  set([b])
  undo()
  expect(nodes()).toEqual([a, b])
})

describe('compared with zundo', () => {
  // Each shape has a way into the state from a list of nodes, a way out, and a pick.
  const asList = [(nodes) => nodes, (nodes) => nodes]
  const byId = (nodes) => nodes.map((node) => [node.id, node])
  const trimPorts = (node) => ({ ...unselected(node), ports: node.ports.map(unselected) })
  const SHAPES = {
    'omitted keys': [...asList, (nodes) => nodes.map(unselected)],
    'omitted ids': [...asList, (nodes) => nodes.map((node) => omit(node, 'selected', 'id'))],
    'nested lists': [...asList, (nodes) => nodes.map(trimPorts)],
    'a filter': [...asList, (nodes) => nodes.filter(({ x }) => x !== 1).map(unselected)],
    'a sort': [
      ...asList,
      (nodes) => nodes.map(unselected).sort((p, q) => p.id.localeCompare(q.id)),
    ],
    'a filter and no ids': [
      ...asList,
      (nodes) => nodes.filter(({ x }) => x !== 1).map(({ ports }) => ({ ports })),
    ],
    'a record': [
      (nodes) => Object.fromEntries(byId(nodes)),
      Object.values,
      (all) => mapValues(all, unselected),
    ],
    'a Map': [
      (nodes) => new Map(byId(nodes)),
      (all) => [...all.values()],
      (all) => new Map(byId([...all.values()].map(unselected))),
    ],
    'a nested object': [(nodes) => ({ nodes, zoom: 1 }), ({ nodes }) => nodes, withoutSelection],
  }
  const editAt = (change) => (nodes, at, id) =>
    nodes.map((node, index) => (index === at ? { ...node, ...change(node, id) } : node))
  const EDITS = {
    add: (nodes, at, id) => nodes.toSpliced(at, 0, node(id, { ports: [] })),
    remove: (nodes, at) => nodes.toSpliced(at, 1),
    reverse: (nodes) => nodes.toReversed(),
    move: editAt(({ x }) => ({ x: (x + 1) % 3 })),
    select: editAt(({ selected }) => ({ selected: !selected })),
    addPort: editAt(({ ports }, id) => ({ ports: [...ports, { name: id, selected: true }] })),
  }
  const commands = fc.array(
    fc.tuple(fc.constantFrom(...Object.keys(EDITS), 'add', 'undo', 'undo', 'redo'), fc.nat(2)),
    { minLength: 10, maxLength: 30 },
  )
  const text = (value) =>
    JSON.stringify(value, (_, part) => (part instanceof Map ? [...part] : part))

  it.each(Object.entries(SHAPES))(
    'covers the same data after every step: %s',
    (name, [wrap, unwrap, pick]) => {
      const partialize = ({ doc }) => ({ doc: pick(doc) })
      // The order of a record's keys is no data.
      const textOf = ({ doc }) => text(name === 'a record' ? Object.entries(doc).sort() : doc)
      const property = fc.property(commands, (list) => {
        const ours = createStore(undoable(() => ({ doc: wrap([]) }), { partialize }))
        const equality = (past, present) => textOf(past) === textOf(present)
        // It is given what our pick returns, since an undo of its own loses all that a pick leaves out.
        const theirs = createZustandStore(temporal(() => partialize(ours.getState()), { equality }))
        list.forEach(([command, at], count) => {
          const before = unwrap(ours.getState().doc)
          if (command in EDITS) {
            ours.setState({ doc: wrap(EDITS[command](before, at, `n${count}`)) })
            theirs.setState(partialize(ours.getState()))
            return
          }
          ours.history[command]()
          const { pastStates, futureStates } =
            (theirs.temporal.getState()[command](), theirs.temporal.getState())
          const after = unwrap(ours.getState().doc)
          expect(partialize(ours.getState())).toEqual(theirs.getState())
          expect(ours.history.getState()).toEqual({
            canUndo: pastStates.length > 0,
            canRedo: futureStates.length > 0,
          })
          expect(after.filter((node) => !('selected' in node && 'id' in node))).toEqual([])
          if (name.includes(' ids')) return
          const changedSelection = (node) =>
            before.some(({ id, selected }) => id === node.id && selected !== node.selected)
          if (name !== 'a filter') expect(after.filter(changedSelection)).toEqual([])
        })
      })
      fc.assert(property, { seed: 13, numRuns: 100 })
    },
  )
})
