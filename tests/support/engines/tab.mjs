import { retry } from './retry.mjs'

/** Runs in the page. Text is the one thing that all three drivers hand back unchanged. */
const SETTLE = `async (task) => {
  try {
    return JSON.stringify({ value: await task() })
  } catch (error) {
    return JSON.stringify({ error: String(error) + '\\n' + (error?.stack ?? '') })
  }
}`

/** One tab, over what an engine's driver offers for a page. */
export function createTab(page) {
  /** Calls `task` in the page, or evaluates it if it is text. Arguments and result go as JSON. */
  async function evaluate(task, ...args) {
    const call = typeof task === 'string' ? task : `(${task})(...${JSON.stringify(args)})`
    const text = await page.run(`(${SETTLE})(() => (${call}))`)
    if (!text) throw new Error(`The page gave no answer to ${call}`)
    const { value, error } = JSON.parse(text)
    if (error) throw new Error(`In the page: ${error}`)
    return value
  }

  /** Resolves to the first truthy result of `task`. */
  const waitFor = (task, ...args) => retry(String(task), () => evaluate(task, ...args))

  let visits = 0
  /** A page that is left gets a mark, since it may still answer, or come back from the cache. */
  async function navigate(leave) {
    await evaluate(`window.leftAtVisit = ${++visits}`)
    await leave()
    // Between two pages Firefox may show an empty one, which is complete from the start.
    const isLoaded = `document.readyState === 'complete' && location.href !== 'about:blank'`
    await waitFor(`window.leftAtVisit !== ${visits} && ${isLoaded}`)
  }
  const soon = (code) => evaluate(`void setTimeout(() => ${code})`)

  return {
    evaluate,
    waitFor,
    goto: (url) => navigate(() => page.goto(url)),
    reload: () => navigate(() => soon('location.reload()').catch(() => {})),
    /** Presses Back. Resolves to whether the page came from the back/forward cache. */
    async back() {
      await navigate(page.back ?? (() => soon('history.back()').catch(() => {})))
      return evaluate(`'leftAtVisit' in window`)
    },
    /** Closes the tab as a user does, with `pagehide`. */
    close: page.close,
    /** Only where the engine has `canFreeze`. */
    freeze: () => page.setLifecycle('frozen'),
    resume: () => page.setLifecycle('active'),
  }
}
