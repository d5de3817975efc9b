import { digest, expectSame } from './check.js'
import { repeating, timeUpdates } from './measure.js'

const fields = () => ({ count: 0, step: 1, user: { name: 'guest', visits: 0 }, tags: ['a', 'b'] })

const configs = {
  bare: () => (set) => ({
    ...fields(),
    add: () => set((state) => ({ count: state.count + state.step })),
  }),
  immer: ({ immer }) =>
    immer((set) => ({
      ...fields(),
      add: () =>
        set((state) => {
          state.count += state.step
        }),
    })),
}

/** One `set` on a small store with one listener and no React. */
export async function run(library, { variant, milliseconds }) {
  const store = library.createStore(configs[variant](library))
  const { add } = store.getState()
  let made = 0
  let heard = 0
  store.subscribe(() => heard++)

  const update = (serial) => {
    made = serial
    add()
  }
  const set = await timeUpdates(repeating(update), milliseconds)

  const { count, ...rest } = store.getState()
  expectSame(
    'The count of changes and of calls to the listener',
    `${count} ${heard}`,
    `${made} ${made}`,
  )
  return { metrics: { set }, outcome: await digest(JSON.stringify(rest)) }
}
