import { createStore } from '@stapel/core'
import { slices, task } from '@stapel/slices'
import { describe, expect, test, vi } from 'vitest'

describe.each([
  ['as a store', (config) => createStore(config)],
  ['mounted', (config) => createStore(slices({ it: config })).slices.it],
])('%s', (_, make) => {
  /** A task whose runs end when the test says so. */
  function manual() {
    const runs = []
    const store = make(
      task(
        (input, { signal }) =>
          new Promise((resolve, reject) => runs.push({ input, signal, resolve, reject })),
      ),
    )
    return { store, runs, ...store.getState() }
  }

  test('goes from idle through pending to success, and resolves to the data', async () => {
    const { store, runs, run } = manual()
    expect(store.getState()).toMatchObject({ status: 'idle', data: undefined, error: undefined })
    const result = run('tea')
    expect(store.getState().status).toBe('pending')
    runs[0].resolve([runs[0].input])
    expect(await result).toEqual(['tea'])
    expect(store.getState()).toMatchObject({ status: 'success', data: ['tea'] })
    expect(runs[0].signal.aborted).toBe(false)
  })

  test('a failure rejects, keeps the last data, and is cleared by the next run', async () => {
    const { store, runs, run } = manual()
    const first = run()
    runs[0].resolve(1)
    await first
    const error = new Error('offline')
    const second = run()
    runs[1].reject(error)
    await expect(second).rejects.toBe(error)
    expect(store.getState()).toMatchObject({ status: 'error', data: 1, error })
    run()
    expect(store.getState()).toMatchObject({ status: 'pending', data: 1, error: undefined })
  })

  test('the latest run wins, and the one before resolves to undefined at once', async () => {
    const { store, runs, run } = manual()
    const [first, second, third] = [run(), run(), run()]
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true, true, false])
    expect([await first, await second]).toEqual([undefined, undefined])
    runs[2].resolve('latest')
    runs[0].resolve('stale')
    runs[1].reject(new Error('stale'))
    await third
    await new Promise((resolve) => setTimeout(resolve))
    expect(store.getState()).toMatchObject({ status: 'success', data: 'latest' })
  })

  test('cancel aborts the run, and does nothing without one', async () => {
    const { store, runs, run, cancel } = manual()
    const result = run()
    cancel()
    expect(runs[0].signal.aborted).toBe(true)
    const cancelled = store.getState()
    runs[0].resolve('late')
    expect(await result).toBeUndefined()
    cancel()
    expect(store.getState()).toBe(cancelled)
    expect(cancelled.status).toBe('idle')
  })

  test('ignoring a run that fails causes no unhandled rejection', async () => {
    const unhandled = vi.fn()
    process.on('unhandledRejection', unhandled)
    const store = make(
      task(() => {
        throw 'at once'
      }),
    )
    store.getState().run()
    await new Promise((resolve) => setTimeout(resolve))
    process.off('unhandledRejection', unhandled)
    expect(store.getState()).toMatchObject({ status: 'error', error: 'at once' })
    expect(unhandled).not.toHaveBeenCalled()
  })

  test('a listener may cancel a run as it starts, or retry as it fails', async () => {
    const { store, runs, run, cancel } = manual()
    const stop = store.subscribe(cancel)
    expect(await run()).toBeUndefined()
    expect(runs).toEqual([])
    stop()
    store.subscribe(({ status }) => status === 'error' && run())
    const failing = run()
    runs[0].reject(new Error('once'))
    await expect(failing).rejects.toThrow('once')
    expect(store.getState().status).toBe('pending')
    expect(runs[1].signal.aborted).toBe(false)
  })

  test('a listener that throws does not leave the task pending', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const { store, runs, run } = manual()
    store.subscribe(() => {
      throw new Error('listener')
    })
    expect(run).toThrow('listener')
    runs[0].resolve(1)
    await vi.waitFor(() => expect(logged).toHaveBeenCalledWith(new Error('listener')))
    expect(store.getState()).toMatchObject({ status: 'success', data: 1 })
  })

  test('is not pending without a run, and keeps its actions, when set from JSON', () => {
    const { store, run } = manual()
    store.setState({ status: 'pending', data: 1 }, true)
    expect(store.getState()).toMatchObject({ status: 'idle', data: 1, run })
    store.setState({ status: 'error', error: {} })
    expect(store.getState()).toMatchObject({ status: 'idle', error: undefined })
  })
})

test('the function reads the current state of the whole store', async () => {
  const greet = task(async (greeting, { getRoot }) => {
    await null
    return `${greeting}, ${getRoot().user.name}`
  })
  const store = createStore(slices({ user: () => ({ name: 'a' }), jobs: slices({ greet }) }))
  const result = store.getState().jobs.greet.run('Hello')
  store.setState({ user: { name: 'b' } })
  expect(await result).toBe('Hello, b')
})

test('a task mounted twice runs twice', async () => {
  const echo = task(async (value) => value)
  const { a, b } = createStore(slices({ a: echo, b: echo })).getState()
  expect(await Promise.all([a.run(1), b.run(2)])).toEqual([1, 2])
})

test('task needs a function', () => {
  expect(() => task(Promise.resolve())).toThrow(/task\(\) needs a function, but got an object/)
})
