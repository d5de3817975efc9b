import { expectSame } from './check.js'
import { largeRows } from './large.js'
import { repeating, timeUpdates } from './measure.js'

/** Takes what is sent and serialises nothing, which would cost the same for every library. */
function installExtension() {
  const received = {}
  const connection = {
    init() {},
    send: (action, state) => action && (received.state = state),
    subscribe: () => () => {},
    unsubscribe() {},
    error() {},
  }
  globalThis.window = { __REDUX_DEVTOOLS_EXTENSION__: { connect: () => connection } }
  return received
}

const OPTIONS = {
  hidden: { stateSanitizer: (state) => ({ ...state, rows: '(hidden)' }) },
  shown: {},
}

/** A `set` beside many rows, and one of a row, which includes the app's copy of the array. */
export async function run(library, { variant, size, milliseconds }) {
  const received = installExtension()
  const { rows, withValue } = largeRows(library, 'array', size)
  const store = library.createStore(library.devtools(() => ({ rows, n: 0 }), OPTIONS[variant]))

  const setOther = (n) => store.setState({ n }, false, 'count')
  const setRow = (n) =>
    store.setState((state) => ({ rows: withValue(state.rows, n % size, n) }), false, 'edit')
  const unrelated = await timeUpdates(repeating(setOther), milliseconds)
  const row = await timeUpdates(repeating(setRow), milliseconds)

  setOther(-1)
  expectSame('The last state sent', String(received.state?.n), '-1')
  return { metrics: { unrelated, row } }
}
