import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { BIN, generate, read, scratch } from '../tests/support'

const [ENTER, DOWN, CLEAR, CTRL_C, CTRL_D] = ['\r', '\x1b[B', '\x15', '\x03', '\x04']
const AS_TERMINAL =
  'data:text/javascript,process.stdin.isTTY = process.stderr.isTTY = true; process.stdin.setRawMode = () => {}'
const hasScript = /util-linux/.test(spawnSync('script', ['--version']).stdout)

const onStreams = (args) => [process.execPath, ['--import', AS_TERMINAL, BIN, ...args]]
const inTerminal = () => [
  'script',
  ['-qefc', `stty cols 200 rows 50; "${process.execPath}" "${BIN}"`, '/dev/null'],
]

/** Waits for each step's text to show, then types its keys. */
async function converse([command, args], cwd, steps) {
  const child = spawn(command, args, { cwd })
  onTestFinished(() => void child.kill())
  const closed = once(child, 'close')
  let screen = ''
  let stdout = ''
  child.stdout.on('data', (text) => (stdout += text))
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (screen += text))
  for (const [text, keys] of steps) {
    await vi.waitFor(() => expect(screen).toContain(text), { timeout: 30_000 })
    screen = ''
    child.stdin.write(keys)
  }
  // An open pipe would keep the command alive, where a terminal does not.
  if (command !== 'script') child.stdin.end()
  const [status] = await closed
  return { status, screen, stdout }
}

describe.each([
  ['on streams', onStreams, true],
  ['in a terminal', inTerminal, hasScript],
])('%s', (_, start, available) => {
  test.runIf(available)('the answers give the file that the same flags give', async () => {
    const cwd = scratch()
    const { status } = await converse(start([]), cwd, [
      ['Name of the store', `demo${ENTER}`],
      ['Language', DOWN + ENTER],
      ['Initial state', `{"count": 1}${ENTER}`],
      ['Actions', `add, remove${ENTER}`],
      ['Middleware', ` ${DOWN}${DOWN} ${ENTER}`],
      ['Storage', DOWN + ENTER],
      ['File or folder', ENTER],
    ])
    expect(status).toBe(0)
    expect(read(cwd, 'demo-store.js')).toBe(
      generate(
        '{"count":1}',
        '-l',
        'js',
        '-a',
        'add,remove',
        '-m',
        'devtools',
        '--storage=session',
      ),
    )
  })

  test.runIf(available).each([CTRL_C, CTRL_D])('%j cancels and writes nothing', async (key) => {
    const cwd = scratch()
    const result = await converse(start([]), cwd, [
      ['Name of the store', `demo${ENTER}`],
      ['Language', key],
    ])
    expect(result).toMatchObject({ status: 130, screen: expect.stringContaining('Cancelled') })
    expect(readdirSync(cwd)).toEqual([])
  })
})

test('a bad answer is explained and asked for again', async () => {
  const cwd = scratch()
  writeFileSync(join(cwd, 'state.json'), '{"count":1}')
  writeFileSync(join(cwd, 'demo-store.ts'), 'mine')
  await converse(onStreams(['-l', 'ts', '-m', 'none']), cwd, [
    ['Name of the store', ENTER],
    ['needs a letter', `demo${ENTER}`],
    ['Initial state', `{count}${ENTER}`],
    ['line 1, column 2', `${CLEAR}state.json${ENTER}`],
    ['Actions', `count${ENTER}`],
    ['also a key', `Up${ENTER}`],
    ['File or folder', ENTER],
    ['already exists', `other.ts${ENTER}`],
  ])
  expect(read(cwd, 'demo-store.ts')).toBe('mine')
  expect(read(cwd, 'other.ts')).toBe(generate('{"count":1}', '-a', 'countUp'))
})

test('asks only for what the flags leave out, and keeps questions off stdout', async () => {
  const args = ['demo', '-l', 'ts', '-a', 'add', '-m', 'immer', '--stdout']
  const { stdout } = await converse(onStreams(args), scratch(), [['Initial state', ENTER]])
  expect(stdout).toBe(generate('{}', '-a', 'add', '-m', 'immer'))
})

test('asks nothing when given a name and a state', async () => {
  const { stdout } = await converse(onStreams(['demo', '-s', '{}', '--stdout']), scratch(), [])
  expect(stdout).toBe(generate('{}'))
})
