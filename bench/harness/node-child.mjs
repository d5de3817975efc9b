import { readSync, writeSync } from 'node:fs'
import { pathToFileURL } from 'node:url'

const { path, dom, settings, takesTurns } = JSON.parse(process.argv[2])

const LINE_TO_PARENT = 3

// It blocks. With a turn of the event loop, V8 would collect garbage while no clock runs.
if (takesTurns) {
  globalThis.passTurn = () => {
    writeSync(LINE_TO_PARENT, '.')
    if (!readSync(LINE_TO_PARENT, Buffer.alloc(1))) process.exit(1)
  }
}

if (dom) {
  const { JSDOM } = await import('jsdom')
  const { window } = new JSDOM('<!doctype html>')
  Object.assign(globalThis, { window, document: window.document })
  globalThis.navigator ??= window.navigator
}

const { run, library } = await import(pathToFileURL(path))
globalThis.passTurn?.()
writeSync(1, JSON.stringify(await run(library, settings)))
process.exit()
