// A file of its own, since a plugin of immer cannot be turned off again.
import { createStore } from '@stapel/core'
import { immer } from '@stapel/immer'
import { enableArrayMethods, isDraft, produce } from 'immer'
import { expect, it, vi } from 'vitest'

// Immer 10 has no such plugin, and the recipes have to work there too.
enableArrayMethods?.()

const initial = () => ({ list: [{ n: 1 }, { n: 2 }, { n: 3 }], user: { n: 0 }, calls: [parseInt] })

it.each([
  (d) => void d.list.splice(d.list.indexOf(d.list[1]), 1),
  (d) => void ((d.out = d.list.includes(d.list[0])), (d.last = d.list.lastIndexOf(d.list[2]))),
  (d) => void ((d.picked = d.list[1]), (d.list = d.list.filter((item) => item !== d.picked))),
  (d) => void (d.out = d.list.find(({ n }) => n === 2) === d.list[1]),
  (d) => void (d.out = [d.list.slice(1)[0] === d.list[1], d.list.filter(Boolean)[0] === d.list[0]]),
  (d) =>
    void (d.list[0].n++, (d.list = d.list.filter((item, at, all) => all.indexOf(item) === at))),
  (d) => void ((d.top = d.list[2]), d.list.sort((a, b) => (b === d.top) - (a === d.top))),
  (d) => void (d.list.push(d.user), d.user.n++, (d.out = d.list.indexOf(d.user))),
  (d) => void (d.out = [d.list[2] === d.list.pop(), d.list.reverse() === d.list]),
  (d) => void (d.out = d.list.some(isDraft)),
  (d) => void (d.calls.push(parseFloat), (d.out = d.calls.indexOf(parseInt))),
])('does with the array methods of immer what a bare produce does: %s', (recipe) => {
  const store = createStore(immer(initial))
  store.setState(recipe)
  expect(store.getState()).toEqual(produce(initial(), recipe))
})

it('warns of an instance that is mutated in a row that was found, but not of one just added', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const store = createStore(immer(() => ({ rows: [{ at: new Date(0) }], dates: [] })))
  store.setState((draft) => void (draft.dates.push(new Date(0)), draft.dates[0].setTime(1)))
  expect(warn).not.toHaveBeenCalled()
  store.setState((draft) => void draft.rows.find(() => true).at.setTime(1))
  const path = enableArrayMethods ? 'state.rows.*.at' : 'state.rows.0.at'
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(path))
})
