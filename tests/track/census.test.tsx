// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import { createStore } from 'stapel'
import { tracked } from 'stapel/middleware'
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { createApp } from './census/app.mjs'
import { libraries } from './census/libraries/index.mjs'
import * as written from './census/selectors.mjs'
import { counting, Show } from './support.js'

// esbuild does not load under jsdom's typed arrays.
vi.hoisted(() => void (globalThis.Uint8Array = Object.getPrototypeOf(Buffer)))
const { TOOLCHAINS } = await import('./census/toolchains.mjs')

afterEach(cleanup)

const namesIn = (group) => Object.keys(written[group](libraries, createApp()))

const plainScreens = new Map()

describe.each(Object.keys(TOOLCHAINS))('a selector %s', (toolchain) => {
  let built
  beforeAll(() => void (built = TOOLCHAINS[toolchain]()))
  beforeEach(() => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    if (built.sourceText) vi.spyOn(Function.prototype, 'toString').mockReturnValue(built.sourceText)
  })

  /** The screen after each step, and how often the selector ran for an unrelated key in between. */
  function play(middleware, group, name) {
    const app = createApp()
    const store = createStore(middleware(app.config))
    const selector = counting(built.census[group](libraries, app)[name])
    const { container, unmount } = render(<Show store={store} selector={selector} />)
    const screens = [container.textContent]
    let needlessRuns = 0
    for (const step of app.steps) {
      act(() => store.setState(step))
      screens.push(container.textContent)
      selector.runs = 0
      act(() => store.setState((s) => ({ tick: s.tick + 1 })))
      needlessRuns += selector.runs
    }
    unmount()
    return { screens, needlessRuns }
  }

  function expectPlainScreens(group, name) {
    const plain = plainScreens.get(name) ?? play((config) => config, group, name).screens
    plainScreens.set(name, plain)
    expect(new Set(plain).size).toBeGreaterThan(1)
    const { screens, needlessRuns } = play(tracked, group, name)
    expect(screens).toEqual(plain)
    return needlessRuns
  }

  test.each(namesIn('pure'))('shows what a plain store shows, and is tracked: %s', (name) => {
    expect(expectPlainScreens('pure', name)).toBe(0)
  })

  test.each(namesIn('withOtherStore'))(
    'is as fresh as in a plain store, reading another: %s',
    (name) => {
      expectPlainScreens('withOtherStore', name)
    },
  )
})
