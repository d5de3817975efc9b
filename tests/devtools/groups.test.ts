import { devtools } from 'stapel/middleware'
import { createStore } from 'stapel/vanilla'
import { describe, expect, it } from 'vitest'
import { counter, installExtension } from './fake-extension.js'

const member = (store, name = 'app') =>
  createStore(devtools(counter, { name, store, actionCreators: { inc: true } }))
const counts = (...stores) => stores.map((store) => store.getState().n)

describe('grouped stores', () => {
  it('share a connection by name, until the last one leaves', () => {
    const monitors = installExtension()
    const [a, b] = [member('a'), member('b'), member('a', 'other')]
    a.devtools.cleanup()
    b.getState().inc()
    expect(monitors[0].rows[1]).toEqual({ id: 1, type: 'b/inc', state: { b: { n: 1 } } })
    expect(monitors[0].unsubscribe).not.toHaveBeenCalled()
    b.devtools.cleanup()
    expect(monitors[0].unsubscribe).toHaveBeenCalledOnce()
    member('a')
    expect(monitors).toHaveLength(3)
  })

  it('jump, skip and reset together, notifying only the stores that change', () => {
    const monitors = installExtension()
    const [a, b] = [member('a'), member('b')]
    const [monitor] = monitors
    for (const store of [a, b, a]) store.getState().inc()
    const seen = []
    b.subscribe(({ n }) => seen.push(n))
    monitor.skip(1)
    expect([counts(a, b), seen]).toEqual([[1, 1], []])
    monitor.jump(2)
    expect(counts(a, b)).toEqual([0, 1])
    monitor.control('RESET')
    expect(counts(a, b)).toEqual([0, 0])
  })

  it('keep their history when a store joins, and leave it alone in a jump to before that', () => {
    const monitors = installExtension()
    const a = member('a')
    a.getState().inc()
    const b = member('b')
    b.getState().inc()
    const [monitor] = monitors
    expect(monitor.types()).toEqual(['a/inc', 'b/@@INIT', 'b/inc'])
    monitor.jump(0)
    expect(counts(a, b)).toEqual([0, 1])
    monitor.control('JUMP_TO_STATE', {}, { a: { n: 7 } })
    expect(counts(a, b)).toEqual([7, 1])
    monitor.jump(2)
    expect(counts(a, b)).toEqual([1, 0])
  })

  it('hand a key over to a newer store, which never gets the actions of the old one', () => {
    const monitors = installExtension()
    const old = member('a')
    old.getState().inc()
    const fresh = member('a')
    old.devtools.cleanup()
    monitors[0].jump(0)
    fresh.getState().inc()
    fresh.getState().inc()
    expect(counts(old, fresh)).toEqual([1, 2])
    expect(monitors[0].types()).toEqual(['a/inc', 'a/inc'])
  })

  it('are addressed by key from the dispatcher', () => {
    const monitors = installExtension()
    const [a, b] = [member('a'), member('b')]
    monitors[0].type('{ type: "__setState", state: { a: { n: 5 } } }')
    monitors[0].type('{ type: "b/inc" }')
    expect(counts(a, b)).toEqual([5, 1])
  })
})
