import { DEV } from '../environment.js'
import { checkStore } from '../fields/field-checks.js'
import type { StoreApi } from '../types.js'
import { enrol } from './generations.js'
import type { HotContext } from './types.js'

/**
 * Keeps a store's data and undo steps when its file is edited under a development server. The new
 * store takes over with its own actions and shape, and the old one is disposed of. Pass Vite's
 * `import.meta.hot` or webpack's `import.meta.webpackHot`. Does nothing in production.
 *
 * @example
 * export const useBoard = create(config)
 * hotReload(useBoard, import.meta.hot)
 */
export function hotReload<T>(
  store: Pick<StoreApi<T>, 'getState' | 'getInitialState'>,
  hot: HotContext | undefined,
): void
// A signature of its own keeps the comment out of the built code, where some tools trip on its words.
export function hotReload(store: unknown, hot: HotContext | undefined): void {
  if (DEV && hot) {
    checkStore('hotReload', store)
    enrol(store, hot)
  }
}
