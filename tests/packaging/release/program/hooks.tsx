import { Suspense, type ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { create, createJSONStorage, createMemoryStorage, createStore } from './api.js'
import { createStoreContext, createWithEqualityFn, persist, shallow, useField } from './api.js'
import { useHydration, useShallow, useStore, useStoreWithEqualityFn } from './api.js'
import { useSuspenseHydration, useSyncProps, useTracked } from './api.js'
import type { Field, StoreApi, StoreContext, StoreContextOptions } from './api.js'
import type { UseBoundStore, UseBoundStoreWithEqualityFn } from './api.js'
import { becomes } from './check.js'

type Point = { x: number; y: number }

function show(tree: ReactNode) {
  const element = document.createElement('div')
  const root = createRoot(element)
  root.render(tree)
  return { root, shows: (text: string) => becomes(() => element.textContent, text) }
}

export async function selecting() {
  const point = createStore<Point>(() => ({ x: 1, y: 2 }))
  const usePoint: UseBoundStore<StoreApi<Point>> = create(point)
  const useOther: UseBoundStoreWithEqualityFn<StoreApi<Point>> = createWithEqualityFn(
    () => ({ x: 5, y: 6 }),
    shallow,
  )
  let field: Field<number> | undefined
  function View() {
    field = useField(point, 'x')
    return [
      field[0],
      usePoint().x,
      usePoint(useShallow(({ x }) => [x])),
      useStore(point, ({ x }) => x),
      useStoreWithEqualityFn(point, ({ x }) => x, Object.is),
      useTracked(point).x,
      useOther(({ x, y }) => [x, y]),
    ].join()
  }
  const { shows } = show(<View />)
  await shows('1,1,1,1,1,1,5,6')
  field![1]((x) => x + 1)
  useOther.setState({ y: 7 })
  await shows('2,2,2,2,2,2,5,7')
  field![2]()
  await shows('1,1,1,1,1,1,5,7')
}

export async function providing() {
  const options: StoreContextOptions = { name: 'Place' }
  const Place: StoreContext<StoreApi<Point>, Point> = createStoreContext(
    (point: Point) => createStore(() => point),
    options,
  )
  function View({ y }: { y: number }) {
    useSyncProps(Place.useStoreApi(), { y })
    return `${Place.useStore().x},${Place.useStore((state) => state.y)}`
  }
  const page = (y: number) => (
    <Place.Provider x={1} y={0}>
      <View y={y} />
    </Place.Provider>
  )
  const { root, shows } = show(page(2))
  await shows('1,2')
  root.render(page(3))
  await shows('1,3')
  root.unmount()
}

export async function waiting() {
  let finish = () => {}
  const read = new Promise<void>((resolve) => (finish = resolve))
  const memory = createMemoryStorage({ items: { n: '{"state":{"n":5}}' }, delay: () => read })
  const storage = createJSONStorage<{ n: number }>(() => memory)
  const useCount = create(persist(() => ({ n: 0 }), { name: 'n', storage }))
  const Flag = () => `${useHydration(useCount)} `
  function Count() {
    useSuspenseHydration(useCount)
    return useCount().n
  }
  const { shows } = show(
    <>
      <Flag />
      <Suspense fallback="waiting">
        <Count />
      </Suspense>
    </>,
  )
  await shows('false waiting')
  finish()
  await shows('true 5')
}
