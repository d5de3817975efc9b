import { describe } from 'vitest'
import { inEachEngine } from '../support/engines/index.mjs'
import { serveIndexedDBApp } from './indexed-db/app'
import { testEarlierRelease } from './indexed-db/earlier-release'
import { testFailures } from './indexed-db/failures'
import { testLayout } from './indexed-db/layout'
import { testTabs } from './indexed-db/tabs'

// One file, so that each browser is launched once.
inEachEngine('indexedDBStorage', (engine) => {
  const serve = serveIndexedDBApp
  /** Runs `task` in a page with an empty database. */
  const inPage = async (task, ...args) => (await engine.open(await serve())).evaluate(task, ...args)
  const tools = { ...engine, serve, inPage }

  describe('its layout', () => testLayout(tools))
  describe('with other tabs', () => testTabs(tools))
  describe('when the browser fails', () => testFailures(tools))
  describe('beside the earlier release', () => testEarlierRelease(tools))
})
