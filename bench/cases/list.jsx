import { Fragment, memo } from 'react'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import { unstable_IdlePriority, unstable_scheduleCallback } from 'scheduler'

const GROUP_SIZE = 100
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

export async function mount(createApp, shape, size) {
  const { rows, keys } = shape.create(size)
  const container = document.body.appendChild(document.createElement('div'))
  // Layout and paint would be the same for every library.
  container.hidden = true

  const start = performance.now()
  const { Provider = Fragment, Row, Counter, ...actions } = await createApp(rows, shape)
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

export const indexAt = (app, step) => (step * STRIDE) % app.keys.length
export const setRow = (app, step, value) =>
  flushSync(() => app.setRow(app.keys[indexAt(app, step)], value))
export const setCounter = (app, value) => flushSync(() => app.setCounter(value))

export function screenOf(container) {
  const texts = [container.firstChild.textContent]
  for (let group = container.lastChild.firstChild; group; group = group.nextSibling) {
    for (let row = group.firstChild; row; row = row.nextSibling) texts.push(row.textContent)
  }
  return texts.join()
}
