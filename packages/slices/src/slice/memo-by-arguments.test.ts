import { expect, test } from 'vitest'
import { memoByArguments } from './memo-by-arguments.js'

test('tells argument lists apart by length, type and identity', () => {
  const memo = memoByArguments(() => ({}))
  const lists = [[], [undefined], [1], ['1'], [1, 2], [NaN], [{}], [{}], [() => {}]]
  const results = lists.map(memo)
  expect(new Set(results).size).toBe(lists.length)
  lists.forEach((list, index) => expect(memo([...list])).toBe(results[index]))
})

test('keeps what is in use and forgets the rest, however many lists it sees', () => {
  const memo = memoByArguments(() => ({}))
  const [used, unused] = [memo(['used']), memo(['unused'])]
  for (let id = 0; id < 50_000; id++) {
    memo([id])
    if (id % 10_000 === 0) memo(['used'])
  }
  expect(memo(['used'])).toBe(used)
  expect(memo(['unused'])).not.toBe(unused)
})
