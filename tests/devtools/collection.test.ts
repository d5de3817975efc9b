import { collection } from 'stapel/collection'
import { describe, expect, it } from 'vitest'
import { connected } from './fake-extension.js'

const todos = (set) => ({
  rows: collection([['a', { due: new Date(0) }]]),
  put: (key, row = {}) => set(({ rows }) => ({ rows: rows.with(key, row) })),
  drop: (key) => set(({ rows }) => ({ rows: rows.without(key) })),
})

describe.each([{}, { stateSanitizer: (state) => ({ ...state }) }])('a collection', (options) => {
  function edited() {
    const session = connected(todos, options)
    session.actions.put('b')
    session.actions.drop('a')
    session.actions.put(3, { tags: collection([['x', 1n]]) })
    return { ...session, keys: () => [...session.get().rows.keys()] }
  }

  it('shows its entries in order', () => {
    expect(edited().monitor.rows[1].state.rows).toEqual({
      '[Collection]': [
        ['a', { due: { '[Date]': '1970-01-01T00:00:00.000Z' } }],
        ['b', {}],
      ],
    })
  })

  it('is the very one after a jump, and is replayed in a skip', () => {
    const { monitor, actions, get, keys } = edited()
    const last = get()
    monitor.jump(0)
    expect(get()).toBe(actions)
    monitor.jump(3)
    expect(get()).toBe(last)
    monitor.skip(2)
    expect(keys()).toEqual(['a', 'b', 3])
  })

  it('survives export and import, and a skip after that', () => {
    const file = edited().monitor.export()
    const { monitor, actions, get } = connected(todos, options)
    monitor.control('IMPORT_STATE', { nextLiftedState: file })
    expect([...get().rows.get(3).tags.with('y', 2n).values()]).toEqual([1n, 2n])
    actions.put('c')
    monitor.skip(1)
    expect([...get().rows.keys()]).toEqual([3, 'c'])
    monitor.skip(2)
    expect([...get().rows.keys()]).toEqual(['a', 3, 'c'])
    expect(get().rows.get('a').due).toEqual(new Date(0))
  })
})
