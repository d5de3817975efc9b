'use client'

import { createStore, createStoreContext } from 'zustand'
import { devtools } from 'zustand/middleware'
import { slice } from 'zustand/slices'

const session = (user: string) =>
  slice({ user, clicks: 0 }).reducers({ click: ({ clicks }) => ({ clicks: clicks + 1 }) })

const { Provider, useStore } = createStoreContext(({ user }: { user: string }) =>
  createStore(devtools(session(user))),
)

export const SessionProvider = Provider

export function User({ id }: { id: string }) {
  const { user, clicks, click } = useStore()
  return <button id={id} onClick={() => click()}>{`${user} ${clicks}`}</button>
}
