import { createJSONStorage, devtools, persist } from 'stapel/middleware'
import { createMemoryStorage } from 'stapel/testing'
import { createStore, hotReload } from 'stapel/vanilla'
import { expect, it } from 'vitest'
import { counter, installExtension } from './fake-extension.js'

/** An extension that, like the real one, gives each connection an id unless it comes with one. */
function installNumbering() {
  const monitors = installExtension()
  const extension = window.__REDUX_DEVTOOLS_EXTENSION__
  const { connect } = extension
  let last = 0
  extension.connect = (options) => ((options.instanceId ??= ++last), connect(options))
  const open = () => monitors.filter(({ unsubscribe }) => !unsubscribe.mock.calls.length)
  return { open, instances: () => last }
}

/** Runs a module as Vite does: with a new hot context, the same data, and no call of `dispose`. */
function runModule(data, name, config = counter) {
  const store = createStore(devtools(config, { name }))
  hotReload(store, { data, on() {} })
  return store
}

it("an edited store takes its predecessor's place in the monitor", async () => {
  const { open, instances } = installNumbering()
  const data = {}
  runModule({}, 'other')
  for (let edit = 0; edit < 3; edit++) {
    runModule(data, 'counter').getState().inc()
    await null
  }
  expect(instances()).toBe(2)
  expect(open().map((monitor) => monitor.types())).toEqual([[], ['hotReload', 'inc']])
})

it('a predecessor that is still saving does not connect again', async () => {
  const { instances } = installNumbering()
  const memory = createMemoryStorage({ delay: 5 })
  const config = persist(counter, { name: 'counter', storage: createJSONStorage(() => memory) })
  const data = {}
  for (let edit = 0; edit < 3; edit++) {
    const store = runModule(data, 'counter', config)
    await store.persist.ready()
    store.getState().inc()
  }
  expect(instances()).toBe(1)
})

it.each(['same', undefined])('two stores named %s both stay connected', async (name) => {
  const { open } = installNumbering()
  const stores = [runModule({}, name), runModule({}, name)]
  await null
  stores.forEach((store) => store.getState().inc())
  expect(open().map((monitor) => monitor.types())).toEqual([['inc'], ['inc']])
})
