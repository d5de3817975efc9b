import { batch, createStore } from '@stapel/core'
import { channelOf, replay, withContext } from '@stapel/core/internal'
import { expect, it, vi } from 'vitest'

function setUp() {
  const store = createStore(() => ({ n: 0 }))
  const listener = vi.fn()
  const commits = []
  store.subscribe(listener)
  channelOf(store).observers.add((commit) => commits.push(commit))
  return { store, listener, commits, inc: () => store.setState(({ n }) => ({ n: n + 1 })) }
}

it('notifies once for nested batches, keeps getState current, and returns the result', () => {
  const { store, listener, inc } = setUp()
  const result = batch(store, () => {
    inc()
    batch(store, () => [inc(), inc()])
    expect(listener).not.toHaveBeenCalled()
    return store.getState().n
  })
  expect(result).toBe(3)
  expect(listener.mock.calls).toEqual([[{ n: 3 }, { n: 0 }]])
})

it('does not notify when nothing was set', () => {
  const { store, listener } = setUp()
  batch(store, () => {})
  expect(listener).not.toHaveBeenCalled()
})

it('reports the changes made before the function threw, and ends the batch', () => {
  const { store, listener, inc } = setUp()
  expect(() => batch(store, () => [inc(), JSON.parse('{')])).toThrow(SyntaxError)
  inc()
  expect(listener).toHaveBeenCalledTimes(2)
})

it('makes a commit that can be replayed on another state', () => {
  const { store, commits, inc } = setUp()
  batch(store, () => [inc(), store.setState({ flag: true }), inc()])
  expect(replay(channelOf(store), { n: 10, other: 1 }, commits[0])).toEqual({
    n: 12,
    flag: true,
    other: 1,
  })
})

it('keeps a change of another origin apart', () => {
  const { store, commits, inc } = setUp()
  batch(store, () => [inc(), inc(), withContext(channelOf(store), { origin: 'undo' }, inc), inc()])
  expect(commits.map(({ origin, state }) => [origin, state.n])).toEqual([
    ['program', 2],
    ['undo', 3],
    ['program', 4],
  ])
})

it('says so when it is not given a store', () => {
  expect(() => batch(() => {})).toThrow(/Expected a Stapel store/)
})
