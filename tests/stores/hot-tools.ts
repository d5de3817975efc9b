// The hot APIs of the development servers, without the servers.
import { createStore, hotReload } from 'stapel'

/** Each gives a function that runs a module again, as that tool does after an edit. */
export const TOOLS = {
  Vite() {
    const data = {}
    let listeners = []
    return (module, whileFetching?) => {
      listeners.forEach((listener) => listener())
      listeners = []
      whileFetching?.()
      return module({ data, dispose() {}, on: (_, listener) => listeners.push(listener) })
    }
  },
  webpack() {
    let handlers
    return (module, whileFetching?) => {
      whileFetching?.()
      const data = handlers && {}
      handlers?.forEach((handler) => handler(data))
      handlers = []
      return module({ data, dispose: (handler) => handlers.push(handler) })
    }
  },
}

export const moduleOf =
  (...configs) =>
  (hot) =>
    configs.map((config) => {
      const store = createStore(config)
      hotReload(store, hot)
      return store
    })
