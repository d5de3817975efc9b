import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { compile, errorsOf } from '../support/compiler.mjs'
import { releaseFolder } from '../support/release.mjs'
import { ROOT, run, scratchFolders, writeFiles } from '../support/scratch.mjs'
import { install } from './release/install'

const folder = scratchFolders()
const release = releaseFolder()
const STATE = '{"count":1}'
const MIDDLEWARE = 'devtools,logger,persist,undoable,subscribeWithSelector,tracked,computed,immer'

/** What the generator of the checkout in `root` prints, or else writes to `file`. */
function generate(root, command, file?) {
  const cwd = folder({ 'state.json': STATE, 'taken.js': '' })
  const args = [join(root, 'packages/cli/dist/esm/bin.js'), ...command.split(' ')]
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, input: STATE })
  expect(status, String(stderr)).toBe(0)
  return String(file ? readFileSync(join(cwd, file)) : stdout)
}

/** A command line, what its output has to contain, and the file that the output goes to. */
const COMMANDS = [
  [
    `--name cart --state ${STATE} --lang ts --actions pay --middleware ${MIDDLEWARE} --storage session --import-from zustand --stdout`,
    [
      'useCartStore',
      'count: number',
      'pay:',
      'sessionStorage',
      "'zustand'",
      ...MIDDLEWARE.split(',').map((name) => `${name}(`),
    ],
  ],
  [`-n cart -s ${STATE} -l js -a pay -m undo -o taken.js -f`, ['pay:', 'undoable('], 'taken.js'],
  [
    'cart --state-file state.json --storage indexeddb --out taken.js --force',
    ['count: 1', 'indexedDBStorage('],
    'taken.js',
  ],
  ['cart --state-file - --storage local -m none', ['count: 1', 'persist('], 'cart-store.ts'],
  ['--help', ['--state-file']],
  ['-h', ['--state-file']],
  ['--version', [/^\d+\.\d+\.\d+/]],
  ['-v', [/^\d+\.\d+\.\d+/]],
]

it('tries every flag and every choice in the help of the released generator', () => {
  const help = generate(release, '--help')
  const offered = help.match(/(?<= )--?[a-z][a-z-]*|(?<=^ {2})(?!stapel)[a-zA-Z]+/gm)
  const tried = COMMANDS.flatMap(([command]) => command.split(/[ ,]/))
  expect(offered).toEqual(expect.arrayContaining(['-f', '--import-from', 'tracked', 'session']))
  expect(offered.filter((word) => !tried.includes(word))).toEqual([])
})

describe.each([
  ['the released generator', release],
  ["today's generator", ROOT],
])('%s', (_, root) => {
  it.each(COMMANDS.map(([command, parts, file]) => ({ command, parts, file })))(
    'takes $command',
    ({ command, parts, file }) => {
      const output = generate(root, command, file)
      for (const part of parts) expect(output).toMatch(part)
    },
  )
})

it("writes stores with the released generator that compile and run on today's package", async () => {
  const app = install(folder(), ROOT)
  const store = (language) =>
    generate(release, `cart -s ${STATE} -m ${MIDDLEWARE} -l ${language} --stdout`)
  expect(errorsOf(compile({ [join(app, 'store.ts')]: store('ts') }))).toEqual([])
  writeFiles(app, {
    'store.mjs': `${store('js')}
      useCartStore.getState().setCount(2)
      useCartStore.getState().setCount(3)
      useCartStore.history.undo()
      console.log('count is', useCartStore.getState().count)`,
  })
  expect(await run(app, process.execPath, 'store.mjs')).toMatch(/count is 2$/)
})
