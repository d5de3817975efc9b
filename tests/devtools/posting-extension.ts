import { vi } from 'vitest'

/**
 * Installs an extension that keeps what would leave the page, as JSON text. Like the real one, it
 * reads the options at each `send`, and takes an action with an `action` key for an envelope.
 */
export function installPostingExtension() {
  const listeners = new Set()
  const page = {
    posted: [],
    entries: [],
    emit: (message) => listeners.forEach((listener) => listener(message)),
    control: (type, payload?, state?) =>
      page.emit({ type: 'DISPATCH', payload: { type, ...payload }, state: JSON.stringify(state) }),
  }
  const connect = (options) => {
    const write = (value) => JSON.stringify(value, options.serialize?.replacer)
    return {
      init: (state, history) => page.posted.push(write(state) + JSON.stringify(history)),
      error: (text) => page.posted.push(text),
      subscribe: (listener) => void listeners.add(listener),
      send(action, state) {
        if (options.predicate && !options.predicate(state, action)) return
        const shownState = options.stateSanitizer ? options.stateSanitizer(state) : state
        if (!action) return void page.posted.push(write(shownState))
        const shown = options.actionSanitizer ? options.actionSanitizer(action) : action
        const stack = options.trace === true ? Error().stack : options.trace?.()
        const entry = shown.action ? { stack, ...shown } : { action: shown, stack }
        const text = write({ ...entry, state: shownState })
        page.posted.push(text)
        page.entries.push(JSON.parse(text))
      },
    }
  }
  vi.stubGlobal('window', { __REDUX_DEVTOOLS_EXTENSION__: { connect } })
  return page
}
