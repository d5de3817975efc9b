import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import { bundle } from '../support/serve.js'
import { installExtension } from './fake-extension.js'

const docs = readFileSync(join(import.meta.dirname, '../../docs/devtools.md'), 'utf8')
const recipe = /## Production[^]*?```ts\n([^]*?)```/.exec(docs)[1]

it.each([
  ['development', true],
  ['production', false],
])('the documented recipe gives a working store in %s, with devtools: %s', async (mode, has) => {
  const code = await bundle(recipe, {
    minify: true,
    globalName: 'app',
    define: { 'process.env.NODE_ENV': `"${mode}"`, 'import.meta.env.DEV': String(has) },
  })
  for (const trace of ['__REDUX_DEVTOOLS_EXTENSION__', 'TOGGLE_ACTION', '$jsan', 'stackTraceLimit'])
    expect(code.includes(trace), trace).toBe(has)

  const monitors = installExtension()
  const store = runInNewContext(`${code}; app.counter`, { window, clearTimeout })
  store.getState().increment()
  expect(store.getState().count).toBe(1)
  expect(monitors.map(({ types }) => types())).toEqual(has ? [['counter/increment']] : [])
})
