// Hot updates while another tab uses the same localStorage. Each tab is a run of the module here.
import { disposeStore } from 'stapel'
import { persist, undoable } from 'stapel/middleware'
import { syncTabs } from 'stapel/storage'
import { createMemoryStorage } from 'stapel/testing'
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { moduleOf, TOOLS } from './hot-tools'

const PATIENT = { timeout: 20_000 }
const append = (store, item) => store.setState(({ list }) => ({ list: [...list, item] }))
const increment = (store) => store.setState(({ n }) => ({ n: n + 1 }))
const pause = () => new Promise((resolve) => setTimeout(resolve, 50))

describe.each(Object.entries(TOOLS))('under %s', (_, startTool) => {
  let localStorage, errors, name
  const stored = () => JSON.parse(localStorage.items.get(name)).state

  beforeEach(({ task }) => {
    // A replaced store may outlive its test.
    name = task.id
    ;[localStorage, errors] = [createMemoryStorage(), []]
    vi.stubGlobal('window', { localStorage, addEventListener() {}, removeEventListener() {} })
    vi.spyOn(console, 'warn').mockImplementation(() => {})
  })

  function openTab(options = {}) {
    const run = startTool()
    const tab = {
      reload(whileFetching?, changes?) {
        const config = persist(
          undoable(() => ({ list: [], n: 0, draft: '' })),
          {
            name,
            partialize: ({ list, n }) => ({ list, n }),
            onError: (error) => errors.push(error.code),
            ...options,
            ...changes,
          },
        )
        const [store] = run(moduleOf(config), whileFetching)
        onTestFinished(() => void disposeStore(store))
        return Object.assign(tab, { store })
      },
    }
    return tab.reload()
  }

  it('keeps what another tab has saved, and its own unsaved keys and undo', () => {
    const [a, b] = [openTab(), openTab()]
    append(a.store, 'a')
    a.store.setState({ draft: 'typing' })
    append(b.store, 'b')
    increment(a.reload().store)
    expect(stored().list.toSorted()).toEqual(['a', 'b'])
    expect(a.store.getState().draft).toBe('typing')
    for (let step = 0; step < 3; step++) a.store.history.undo()
    expect([stored(), errors]).toEqual([{ list: ['b'], n: 0 }, []])
  })

  it('does not take back a synced change that it had yet to hear of', async () => {
    const [a, b] = [openTab({ sync: syncTabs() }), openTab({ sync: syncTabs() })]
    append(a.store, 'first')
    await vi.waitFor(() => expect(b.store.getState().list).toEqual(['first']), PATIENT)
    append(a.store, 'second')
    increment(b.reload().store)
    const expected = { list: ['first', 'second'], n: 1 }
    await vi.waitFor(() => expect(a.store.getState()).toMatchObject(expected), PATIENT)
    expect([stored(), errors]).toEqual([expected, []])
  })

  it('counts a synced change once that is made while the new code is fetched', async () => {
    const [a, b] = [openTab({ sync: syncTabs() }), openTab({ sync: syncTabs() })]
    await pause()
    increment(a.reload(() => increment(a.store)).store)
    await pause()
    await vi.waitFor(() => expect(b.store.getState().n).toBe(2), PATIENT)
    expect([a.store.getState().n, stored().n, errors]).toEqual([2, 2, []])
  })

  it('keeps the pending change of each of two synced tabs that reload at once', async () => {
    const tabs = [1, 2].map(() => openTab({ sync: syncTabs(), debounce: 60_000 }))
    await pause()
    for (const { store } of tabs) append(store, 'same')
    for (const tab of tabs) tab.reload()
    const lists = () => [stored(), ...tabs.map(({ store }) => store.getState())].map((s) => s.list)
    await vi.waitFor(() => expect(lists()).toEqual(Array(3).fill(['same', 'same'])), PATIENT)
    expect(errors).toEqual([])
  })

  it('does not save beside the record after an edit of the version', async () => {
    const tabs = [1, 2].map(() => openTab({ sync: syncTabs() }))
    await pause()
    append(tabs[0].store, 'a')
    await pause()
    for (const tab of tabs) tab.reload(undefined, { version: 1, migrate: (state) => state })
    await pause()
    expect([[...localStorage.items.keys()], stored().list, errors]).toEqual([[name], ['a'], []])
  })
})
