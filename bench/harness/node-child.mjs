import { writeSync } from 'node:fs'
import { pathToFileURL } from 'node:url'

const { path, dom, settings } = JSON.parse(process.argv[2])

if (dom) {
  const { JSDOM } = await import('jsdom')
  const { window } = new JSDOM('<!doctype html>')
  Object.assign(globalThis, { window, document: window.document })
  globalThis.navigator ??= window.navigator
}

const { run, library } = await import(pathToFileURL(path))
writeSync(1, JSON.stringify(await run(library, settings)))
process.exit()
