import { act, render } from '@testing-library/react'
import { Component } from 'react'
import { createStore, useStore } from 'stapel'
import { tracked } from 'stapel/middleware'
import { expect } from 'vitest'

/** Text that tells apart what JSON does not. */
export const print = (value) =>
  JSON.stringify(value, (_, part) =>
    part instanceof Map || part instanceof Set
      ? { [part.constructor.name]: [...part] }
      : part === undefined || Number.isNaN(part)
        ? String(part)
        : part,
  )

export class Boundary extends Component<{ children }> {
  state = { error: undefined }
  static getDerivedStateFromError = (error) => ({ error })
  render() {
    return this.state.error ? 'failed' : this.props.children
  }
}

export function Show({ store, selector, equal = undefined }) {
  return <p>{print(useStore(store, selector, equal))}</p>
}

/** Mounts one component per selector. Unless `showSource`, a wrapper hides each one's source text. */
export function mount(store, selectors, { showSource = false } = {}) {
  const runs = selectors.map(() => 0)
  const { container, unmount } = render(
    selectors.map((selector, index) => {
      const counted = (state) => (runs[index]++, selector(state))
      if (showSource) counted.toString = () => String(selector)
      return <Show key={index} store={store} selector={counted} />
    }),
  )
  return {
    unmount,
    screen: () => [...container.children].map((child) => JSON.parse(child.textContent)),
    /** Applies an update, and returns the indexes of the selectors that ran. */
    update(change) {
      runs.fill(0)
      act(() => void store.setState(change))
      return runs.flatMap((count, index) => (count ? [index] : []))
    },
  }
}

/**
 * Plays a scenario on a plain store and on a tracked one, and expects the same screens. The last
 * step has to change the screen, or it would prove nothing.
 */
export function expectSameScreens(scenario, wrap = (config) => config) {
  const play = (middleware) => {
    const { state, selector, equal, steps } = scenario(() => store)
    const store = createStore(middleware(wrap(typeof state === 'function' ? state : () => state)))
    const { container, unmount } = render(<Show {...{ store, selector, equal }} />)
    const screens = [container.textContent]
    for (const step of steps) {
      act(() => void store.setState(step))
      screens.push(container.textContent)
    }
    unmount()
    return screens
  }
  const plain = play((config) => config)
  expect(play(tracked)).toEqual(plain)
  expect(plain.at(-1)).not.toBe(plain.at(-2))
}

/** `selector`, with its source text, and with a count of its calls in `runs`. */
export function counting(selector) {
  const counted = Object.assign((state) => (counted.runs++, selector(state)), {
    runs: 0,
    toString: () => String(selector),
  })
  return counted
}
