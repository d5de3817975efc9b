// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import { useEffect, useState } from 'react'
import { create } from 'stapel'
import { tracked } from 'stapel/middleware'
import { useShallow } from 'stapel/react/shallow'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { libraries } from './census/libraries/index.mjs'

afterEach(cleanup)

const isOpen = (job) => job.open
const plain = (config) => config
const jobsStore = (middleware) =>
  create(middleware(() => ({ jobs: [{ open: true, title: 'a' }, { open: false }], tick: 0 })))

const MEMOISERS = {
  'memoize-one': libraries.memoizeOne,
  'reselect 4': libraries.reselect4.defaultMemoize,
  'one that notes its argument first': (compute) => {
    let last
    let result
    return (argument) => (argument === last ? result : (result = compute((last = argument))))
  },
}
const COMPUTATIONS = {
  filter: (jobs) => jobs.filter(isOpen),
  lodash: (jobs) => libraries._.filter(jobs, isOpen),
  'a pick of two': (jobs) => [jobs[0], jobs[1]],
}
// Each returns the list, after reading its length with another inline selector.
const READERS = {
  'the list first': function useList(useJobs, open) {
    const list = useJobs((s) => open(s.jobs))
    useJobs((s) => open(s.jobs).length)
    return list
  },
  'the length first': function useList(useJobs, open) {
    useJobs((s) => open(s.jobs).length)
    return useJobs((s) => open(s.jobs))
  },
  useShallow: function useList(useJobs, open) {
    useJobs((s) => open(s.jobs).length)
    return useJobs(useShallow((s) => ({ list: open(s.jobs) }))).list
  },
}

/** Renders a list whose effect sets local state, and counts the renders and effects at each step. */
function play(middleware, open, useList) {
  const useJobs = jobsStore(middleware)
  const counts = { renders: 0, effects: 0 }
  function List() {
    if (++counts.renders > 200) throw Error('It renders without end.')
    const list = useList(useJobs, open)
    const [, setCopy] = useState()
    useEffect(() => (counts.effects++, setCopy([...list])), [list])
    return JSON.stringify(list)
  }
  const { container, rerender } = render(<List />)
  return [
    () => {},
    () => rerender(<List />),
    () => useJobs.setState({ tick: 1 }),
    () => useJobs.setState((s) => ({ jobs: [{ open: true, title: 'b' }, ...s.jobs] })),
    () => rerender(<List />),
    () => useJobs.setState((s) => ((s.jobs[0].title = 'c'), { jobs: [...s.jobs] })),
    () => useJobs.setState({ tick: 2 }),
  ].map((step) => (act(step), { ...counts, screen: container.textContent }))
}

describe.each(Object.entries(MEMOISERS))('with %s', (_, memoise) => {
  describe.each(Object.entries(COMPUTATIONS))('of %s', (_, compute) => {
    test.each(Object.entries(READERS))('renders as a plain store does: %s', (_, useList) => {
      expect(play(tracked, memoise(compute), useList)).toEqual(
        play(plain, memoise(compute), useList),
      )
    })

    test('comes to rest when the component calls the memoiser itself', () => {
      function useList(useJobs, open) {
        useJobs((s) => open(s.jobs).length)
        return open(useJobs((s) => s.jobs))
      }
      const screens = (middleware) =>
        play(middleware, memoise(compute), useList).map((at) => at.screen)
      expect(screens(tracked)).toEqual(screens(plain))
    })
  })
})

test('a memoised scan runs once for a change and not for a render, as in a plain store', () => {
  const compute = vi.fn(COMPUTATIONS.filter)
  const open = libraries.memoizeOne(compute)
  const useJobs = jobsStore(tracked)
  const List = () => READERS['the list first'](useJobs, open).length
  const { rerender } = render(<List />)
  compute.mockClear()
  for (let times = 0; times < 3; times++) rerender(<List />)
  act(() => useJobs.setState((s) => ({ jobs: [...s.jobs] })))
  expect(compute).toHaveBeenCalledTimes(1)
})

test('an equal object that another prop selects is not taken for the earlier one', () => {
  const rows = [{ v: 1 }, { v: 1 }]
  const useRows = create(tracked(() => ({ rows })))
  let shown
  const Row = ({ index }) => ((shown = useRows((s) => s.rows.at(index))), null)
  render(<Row index={0} />).rerender(<Row index={1} />)
  expect(shown).toBe(rows[1])
})

test('a hook that has rendered many times stays fresh, and is tracked again once it rests', () => {
  const useCount = create(tracked(() => ({ count: 0, tick: 0 })))
  let runs = 0
  const Count = () => useCount((s) => (runs++, s.count))
  const { container, rerender } = render(<Count />)
  for (let times = 0; times < 30; times++) rerender(<Count />)
  act(() => useCount.setState({ count: 1 }))
  expect(container.textContent).toBe('1')
  for (const tick of [1, 2]) act(() => useCount.setState({ tick }))
  runs = 0
  act(() => useCount.setState({ tick: 3 }))
  expect(runs).toBe(0)
})
