import { createJSONStorage, persist, type StateStorage } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'

/** Records a visit before the stored ones are in, and returns them all once they are saved. */
export async function visit(storage: StateStorage, who: string) {
  const store = createStore(
    persist(() => ({ visitors: new Set<string>() }), {
      name: 'visits',
      storage: createJSONStorage(() => storage),
    }),
  )
  store.setState(({ visitors }) => ({ visitors: new Set([...visitors, who]) }))
  await store.persist.ready()
  await store.persist.flush()
  return [...store.getState().visitors]
}
