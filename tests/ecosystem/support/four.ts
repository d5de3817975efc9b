import { gzipSync } from 'node:zlib'
import { expect } from 'vitest'

/** An app without a store. It keeps all of React and immer, so neither counts as Stapel's. */
export const BARE = `import * as immerItself from 'immer'
import * as react from 'react'
globalThis.peers = [immerItself, react]
`

/** That app with `create` and three middleware, imported as Zustand's users do. */
export const WITH_STORE = `${BARE}
import { create } from 'zustand'
import { devtools, persist } from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
globalThis.useCount = create(devtools(persist(immer(() => ({ count: 0 })), { name: 'count' })))
`

// A little above today's size, of which persist is three quarters.
const CEILING = 17_450

const gzipped = (scripts) =>
  scripts.reduce((sum, text) => sum + gzipSync(text, { level: 9 }).length, 0)

/** Checks the scripts that each of the two apps loads at its start. */
export function expectSmallStart(bare, withStore) {
  expect(withStore.join()).toContain('persist/hydrate')
  expect(withStore.join()).not.toContain('JUMP_TO_STATE')
  const added = gzipped(withStore) - gzipped(bare)
  console.info(`create, persist, devtools and immer load ${added} B gzipped`)
  expect(added).toBeLessThanOrEqual(CEILING)
}
