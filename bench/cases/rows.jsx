import { Fragment, memo } from 'react'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import { unstable_IdlePriority, unstable_scheduleCallback } from 'scheduler'
import { digest, expectSame } from './check.js'
import { liveHeap, repeating, timeUpdates } from './measure.js'
import { shapes } from './shapes.js'

const GROUP_SIZE = 100
const WARM_UP_ROWS = 300
// A prime, so that the walk jumps about the list and visits every row before it repeats one.
const STRIDE = 7919

/** Some libraries render again after they subscribe, which is part of what mounting costs. */
const reactIdle = () =>
  new Promise((resolve) => unstable_scheduleCallback(unstable_IdlePriority, () => resolve()))

function Group({ Row, keys }) {
  return (
    <ul>
      {keys.map((key) => (
        <Row key={key} id={key} />
      ))}
    </ul>
  )
}

// A component of its own, or React would pass over every group whenever the counter changes.
function List({ groups }) {
  return <main>{groups}</main>
}

async function mount(createApp, shape, size) {
  const { rows, keys } = shape.create(size)
  const container = document.body.appendChild(document.createElement('div'))
  // Layout and paint would be the same for every library.
  container.hidden = true

  const start = performance.now()
  const { Provider = Fragment, Row, Counter, ...actions } = createApp(rows, shape)
  const MemoRow = memo(Row)
  const root = createRoot(container)
  function render() {
    const groups = []
    for (let first = 0; first < size; first += GROUP_SIZE) {
      groups.push(<Group key={first} Row={MemoRow} keys={keys.slice(first, first + GROUP_SIZE)} />)
    }
    flushSync(() =>
      root.render(
        <Provider>
          <Counter />
          <List groups={groups} />
        </Provider>,
      ),
    )
  }
  render()
  await reactIdle()
  return { ...actions, keys, container, root, render, took: performance.now() - start }
}

const indexAt = (app, step) => (step * STRIDE) % app.keys.length
const setRow = (app, step, value) =>
  flushSync(() => app.setRow(app.keys[indexAt(app, step)], value))
const setCounter = (app, value) => flushSync(() => app.setCounter(value))

/** Each batch puts its rows back, so the last screen is the same however many batches there were. */
function timeRowUpdates(app, milliseconds) {
  let walked = 0
  function changeAndRestore(count) {
    for (let i = 0; i < count; i++) setRow(app, walked + i, 1)
    for (let i = 0; i < count; i++) setRow(app, walked + i, 0)
    walked += count
    return count * 2
  }
  return timeUpdates(changeAndRestore, milliseconds, app.keys.length)
}

function timeCounterUpdates(app, milliseconds) {
  const update = (value) => setCounter(app, value)
  return timeUpdates(repeating(update), milliseconds)
}

function screenOf(container) {
  const texts = [container.firstChild.textContent]
  for (let group = container.lastChild.firstChild; group; group = group.nextSibling) {
    for (let row = group.firstChild; row; row = row.nextSibling) texts.push(row.textContent)
  }
  return texts.join()
}

/**
 * `createApp(rows, shape)` returns the components `Row`, `Counter` and, if it needs one,
 * `Provider`, and the actions `setRow(key, value)` and `setCounter(value)`.
 */
export async function run(createApp, { variant, size, milliseconds }) {
  const shape = shapes[variant]
  // Stays mounted: if it were freed at a time of the library's choosing, the heap would read low.
  const warmUp = await mount(createApp, shape, WARM_UP_ROWS)
  // A slow library makes too few updates in a long list for V8 to optimise React's code.
  await timeCounterUpdates(warmUp, milliseconds / 4)
  await timeRowUpdates(warmUp, milliseconds / 4)

  const heapBefore = liveHeap()
  const app = await mount(createApp, shape, size)
  const heap = liveHeap() - heapBefore

  // React allocates a second fiber for each row when it first passes over its group again.
  app.render()
  const row = await timeRowUpdates(app, milliseconds)
  const unrelated = await timeCounterUpdates(app, milliseconds)

  // Read with no pause, so a library that renders after `flushSync` has returned fails the check.
  const expected = new Array(size).fill(0)
  setCounter(app, -1)
  for (const step of [1, 2]) {
    expected[indexAt(app, step)] = step
    setRow(app, step, step)
  }
  const screen = screenOf(app.container)
  expectSame('The screen', screen, [-1, ...expected].join())
  warmUp.root.unmount()

  return { metrics: { row, unrelated, mount: app.took, heap }, outcome: await digest(screen) }
}
