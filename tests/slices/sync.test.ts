// @vitest-environment jsdom
import { createStore } from 'stapel'
import { persist, syncTabs } from 'stapel/middleware'
import { slice, slices } from 'stapel/slices'
import { expect, test } from 'vitest'
import { cart, never, search } from './support.js'

/** Two stores on one record, as in two tabs. */
const tabs = (make) => [0, 1].map(() => createStore(make({ sync: syncTabs() })))

test.each([
  ['the store', (options) => persist(slices({ cart, search }), { name: 'store', ...options })],
  ['a slice', (options) => slices({ cart: persist(cart, { name: 'slice', ...options }), search })],
])("with sync on %s, another tab's change leaves every slice whole", async (_, make) => {
  const [here, there] = tabs(make)
  const before = here.getState()
  there.getState().cart.add(2)
  await expect.poll(() => here.getState().cart.total).toBe(2)
  expect(here.getState().search).toBe(before.search)
  here.getState().cart.add(3)
  await expect.poll(() => there.getState().cart.total).toBe(5)
})

test('a key that another tab clears is cleared, and one that is not saved is kept', async () => {
  const order = slice({ coupon: undefined, open: false })
  const partialize = ({ order }) => ({ order: { coupon: order.coupon } })
  const [here, there] = tabs((options) =>
    persist(slices({ order }), { name: 'order', partialize, ...options }),
  )
  here.slices.order.setState({ coupon: 'TEA', open: true })
  await expect.poll(() => there.getState().order.coupon).toBe('TEA')
  there.slices.order.setState({ coupon: undefined })
  await expect.poll(() => here.getState().order.coupon).toBeUndefined()
  expect(here.getState().order.open).toBe(true)
})

test('a task is pending only in the tab that runs it', async () => {
  const [here, there] = tabs((options) =>
    persist(slices({ cart, search }), { name: 'task', ...options }),
  )
  here.getState().search.run(never)
  here.getState().cart.add(1)
  await expect.poll(() => there.getState().cart.total).toBe(1)
  expect(there.getState().search.status).toBe('idle')
  await there.getState().search.run('tea')
  await expect.poll(() => here.getState().search.data).toBe('tea')
  expect(here.getState().search.status).toBe('pending')
})
