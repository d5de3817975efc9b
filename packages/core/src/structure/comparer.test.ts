import fc from 'fast-check'
import { expect, it } from 'vitest'
// From the source, since the build shortens the names of a comparer's members.
import { createComparer, equal, keyItems } from './index.js'

const LEAVES = [0, '{}', '[]', undefined, null, 1n, new Date(0)]
const SIZE = 6
const plans = fc.array(fc.tuple(fc.nat(3), fc.array(fc.nat(20), { maxLength: 2 })), {
  minLength: SIZE,
  maxLength: SIZE,
})

/** Containers that hold leaves and each other: with `hasCycles` any other, or else a later one. */
function graphOf(plan, hasCycles) {
  const nodes = plan.map(([kind]) => [{}, [], new Map(), new Set()][kind])
  nodes.forEach((node, at) => {
    const choices = [...nodes.slice(hasCycles ? 0 : at + 1), ...LEAVES]
    plan[at][1].forEach((choice, key) => {
      const child = choices[choice % choices.length]
      if (node instanceof Map) node.set(key, child)
      else if (node instanceof Set) node.add(child)
      else node[key] = child
    })
  })
  return nodes
}

it('answers as equal does, whatever it was asked before', () => {
  const property = fc.property(plans, plans, fc.nat(SIZE - 1), (plan, other, at) => {
    const { isEqual } = createComparer()
    const [left, right] = [graphOf(plan, true), graphOf(plan.with(at, other[at]), true)]
    const answersOf = (compare) => left.map((a) => right.map((b) => compare(a, b)))
    expect(answersOf(isEqual)).toEqual(answersOf(equal))
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

it('matches rows that refer to their parent with shallow copies of them', () => {
  const parent = { rows: [] }
  parent.rows.push(...[0, 1, 2].map((n) => ({ parent, n })))
  const copies = parent.rows.map((row) => ({ ...row })).reverse()
  const places = keyItems(copies, parent.rows, false, createComparer().label).keys()
  expect([...places]).toEqual([2, 1, 0])
})

it('matches the items of two lists as their JSON does', () => {
  const property = fc.property(plans, plans, (plan, other) => {
    const base = graphOf(plan, false)
    const list = [...graphOf(other, false), ...graphOf(plan, false).reverse()]
    const placesOf = (label) => [...keyItems(list, base, false, label).keys()]
    expect(placesOf(createComparer().label)).toEqual(placesOf(undefined))
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})
