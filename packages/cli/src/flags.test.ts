import { execSync } from 'node:child_process'
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { BIN, cli, generate, read, refusal, scratch } from '../tests/support'

const COUNTER = ['--name', 'counter', '--state', '{"count":0}']

describe('from flags alone', () => {
  test('writes a TypeScript store into the current folder', () => {
    const cwd = scratch()
    const result = cli([...COUNTER, '--actions', 'increment', '-m', 'persist'], { cwd })
    expect(result).toMatchObject({
      status: 0,
      stdout: 'Wrote useCounterStore to counter-store.ts\n',
      stderr: '',
    })
    expect(read(cwd, 'counter-store.ts')).toMatchInlineSnapshot(`
      "import { create } from 'stapel'
      import { persist } from 'stapel/middleware'

      export interface CounterState {
        count: number
      }

      export interface CounterActions {
        setCount: (value: CounterState['count']) => void
        increment: () => void
        reset: () => void
      }

      const initialState = (): CounterState => ({
        count: 0,
      })

      export const useCounterStore = create<CounterState & CounterActions>()(
        persist(
          (set) => ({
            ...initialState(),
            setCount: (value) => set({ count: value }),
            increment: () => {
              // TODO: write this action. Call set to change the state.
            },
            reset: () => set(initialState()),
          }),
          { name: 'counter' },
        ),
      )
      "
    `)
  })

  test.each([
    [['--lang', 'JavaScript'], 'counter-store.js'],
    [['--out', 'src/stores'], 'src/stores/counter-store.ts'],
    [['--out', 'v1.2/'], 'v1.2/counter-store.ts'],
    [['--out', 'src/count.mjs'], 'src/count.mjs'],
  ])('%j writes %s', (flags, file) => {
    const cwd = scratch()
    cli([...COUNTER, ...flags], { cwd })
    expect(read(cwd, file)).toContain('export const useCounterStore')
    expect(read(cwd, file).includes('interface')).toBe(file.endsWith('.ts'))
  })

  test('takes lists with commas or repeated, in any order, case or spelling', () => {
    const repeated = ['-m', 'Immer', '-m', 'history', '--storage', 'sessionStorage']
    expect(generate('{}', ...repeated, '-a', 'add item', '-a', 'pay, pay')).toBe(
      generate('{}', '-m', 'persist,undoable,immer', '--storage=session', '-a', 'addItem,pay'),
    )
  })

  test('imports from the name that Stapel is installed under', () => {
    const code = generate('{}', '--import-from', 'zustand', '-m', 'immer')
    expect(code.match(/from '.*'/g)).toEqual(["from 'zustand'", "from 'zustand/middleware/immer'"])
  })

  test.skipIf(process.platform === 'win32')('ends quietly when its reader stops early', () => {
    const input = JSON.stringify(Array(50_000).fill('text'))
    const command = `("${process.execPath}" "${BIN}" a --state-file - --stdout | head -c1) 2>&1`
    expect(execSync(command, { input, encoding: 'utf8' })).not.toContain('EPIPE')
  })
})

describe('an existing file', () => {
  test('is overwritten only with --force', () => {
    const cwd = scratch()
    writeFileSync(join(cwd, 'counter-store.ts'), 'mine')
    expect(refusal(COUNTER, { cwd })).toMatch(/'counter-store.ts' already exists.*--force/)
    expect(read(cwd, 'counter-store.ts')).toBe('mine')
    expect(cli([...COUNTER, '--force'], { cwd }).status).toBe(0)
    expect(read(cwd, 'counter-store.ts')).toContain('useCounterStore')
  })

  test('survives bad input under --force', () => {
    const cwd = scratch()
    writeFileSync(join(cwd, 'counter-store.ts'), 'mine')
    refusal([...COUNTER, '--force', '--actions', 'count'], { cwd })
    expect(read(cwd, 'counter-store.ts')).toBe('mine')
  })

  test.skipIf(process.platform === 'win32')('may be a dangling link, which is not followed', () => {
    const cwd = scratch()
    symlinkSync('elsewhere.ts', join(cwd, 'counter-store.ts'))
    expect(refusal(COUNTER, { cwd })).toContain('already exists')
    expect(readdirSync(cwd)).toEqual(['counter-store.ts'])
  })

  test('in the way of a folder is named', () => {
    const cwd = scratch()
    writeFileSync(join(cwd, 'src'), '')
    expect(refusal([...COUNTER, '-o', 'src/a.ts'], { cwd })).toContain('is a file, not a folder')
  })
})

test.each([
  [[], 'pass --name, and --state or --state-file'],
  [['cart'], 'no terminal to ask in, so pass --state or --state-file.'],
  [['--state', '{}'], 'so pass --name.'],
  [[...COUNTER, '--forse'], "Unknown option '--forse'. See --help."],
  [['--name'], 'argument missing'],
  [[...COUNTER, '-a', 'add', 'remove'], "Did not expect 'remove'"],
  [[...COUNTER, '-m', 'presist'], "no choice 'presist'. Choose from: devtools, logger, persist"],
  [[...COUNTER, '--storage', 'constructor'], 'Choose from: local, session, indexeddb.'],
  [[...COUNTER, '--state-file', 'a.json'], 'not both'],
  [[...COUNTER, '--stdout', '-o', 'a.ts'], 'not both'],
  [[...COUNTER, '-l', 'ts', '-o', 'a.js'], "does not fit the extension of 'a.js'"],
  [[...COUNTER, '-o', 'package.json'], 'must end in .ts'],
  [[...COUNTER, '-a', 'count'], "'count' is also a key"],
  [[...COUNTER, '-a', '2x'], 'starts with a letter'],
  [[...COUNTER, '-a', 'toJSON'], 'Choose another name'],
  [[...COUNTER, '-a', '__proto__'], 'Choose another name'],
  [['../cart', '-s', '{}'], 'is a path'],
  [['cart.ts', '-s', '{}'], 'is a path'],
  [['!?', '-s', '{}'], 'needs a letter or a digit'],
  [['cart', '-s', 'cart.json'], "pass --state-file 'cart.json'"],
  [['cart', '--state-file', 'gone.json'], "Cannot read 'gone.json': it does not exist."],
  [['cart', '--state-file', 'folder'], 'it is a folder'],
])('refuses %j, says why and writes nothing', (args, message) => {
  const cwd = scratch()
  mkdirSync(join(cwd, 'folder'))
  expect(refusal(args, { cwd })).toContain(message)
  expect(readdirSync(cwd)).toEqual(['folder'])
})

test('--help and the manual list the same flags', () => {
  const flagsIn = (text) => [...new Set(text.match(/--[a-z][a-z-]+/g))].sort()
  const { status, stdout } = cli(['--help'])
  expect(status).toBe(0)
  expect(flagsIn(stdout)).toEqual(flagsIn(read(import.meta.dirname, '../../../docs/cli.md')))
})

test('--version prints the version of the package', () => {
  const { version } = JSON.parse(read(import.meta.dirname, '../package.json'))
  expect(cli(['--version']).stdout).toBe(`${version}\n`)
})
