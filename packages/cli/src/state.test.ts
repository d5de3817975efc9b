import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { cli, generate, refusal, scratch } from '../tests/support'
import { parseJson } from './json'

const JSON_TEXT = '{\r\n\t"city": "Köln 😀"\r\n}\r\n'
const utf16le = (text) => Buffer.from(text, 'utf16le')

function fileArgs(bytes) {
  const file = join(scratch(), 'state.json')
  writeFileSync(file, bytes)
  return ['demo', '--stdout', '--state-file', file]
}

describe('a state file', () => {
  test.each([
    ['UTF-8', Buffer.from(JSON_TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${JSON_TEXT}`)],
    ['UTF-16LE with a mark', utf16le(`\uFEFF${JSON_TEXT}`)],
    ['UTF-16BE with a mark', utf16le(`\uFEFF${JSON_TEXT}`).swap16()],
    ['UTF-16LE', utf16le(JSON_TEXT)],
    ['UTF-16BE', utf16le(JSON_TEXT).swap16()],
  ])('is read in %s', (_, bytes) => {
    expect(cli(fileArgs(bytes)).stdout).toContain("city: 'Köln 😀',")
  })

  test('in a legacy code page is refused with the place, not misread', () => {
    expect(refusal(fileArgs(Buffer.from(JSON_TEXT, 'latin1')))).toMatch(
      /line 2, column 12 are not UTF-8. Save it as UTF-8/,
    )
  })

  test('with bad JSON gets its name, line and column, not counting the mark', () => {
    expect(refusal(fileArgs(utf16le('\uFEFF{\r\n  "a": 1\r\n  "b": 2\r\n}')))).toMatch(
      /state.json' at line 3, column 3: expected ',' or '}'/,
    )
  })
})

test('JSON text may start with a byte-order mark', () => {
  expect(cli(['demo', '--stdout', '--state', '\uFEFF{"a":1}']).stdout).toBe(generate('{"a":1}'))
})

test.each([
  ['', 'line 1, column 1: it is empty'],
  ['```json\n{}\n```', 'Remove the Markdown code fence'],
  ['{"a":\n[1,', 'line 2, column 4: expected a value, but the text ends'],
  ['{"a":1,\n}', 'line 1, column 7: JSON allows no comma after the last item'],
  ['{count:0}', "column 2: expected a key, but found 'count'. Keys and text need double quotes"],
  ['{“a”:1}', "column 2: expected a key, but found '“'. JSON takes straight double quotes"],
  ['{\r// note\r}', "line 2, column 1: expected a key, but found '/'. JSON has no comments"],
  ['["😀",NaN]', "column 6: expected a value, but found 'NaN'"],
  ['["C:\\dir"]', 'column 5: this is not an escape'],
  ['["a\nb"]', 'line 1, column 2: this string is not closed'],
  ['["\u001b"]', "column 3: '\\u001b' must be written as an escape"],
  ['{} {}', "column 4: expected nothing more, but found '{'"],
  ['{"a":1,"a":2}', "column 8: the key 'a' appears twice"],
  ['[1e999]', 'column 2: JavaScript would read 1e999 as Infinity'],
  ['[1e-999]', 'column 2: JavaScript would read 1e-999 as 0'],
  ['['.repeat(100_000), 'column 50: the state is nested more than 48 levels deep'],
])('bad JSON gets its place and cause (%#)', (text, message) => {
  expect(() => parseJson(text, 'the state')).toThrow(message)
})

test('accepts and refuses damaged JSON as JSON.parse does', () => {
  const failure = (parse) => {
    try {
      parse()
    } catch (error) {
      return error.message
    }
  }
  const marks = fc.constantFrom('', ...'{}[]",:\\ \n-+.0eu\u00a0')
  const damaged = fc.tuple(fc.json(), fc.nat(), fc.nat(2), marks).map(([text, at, cut, mark]) => {
    const index = at % text.length
    return text.slice(0, index) + mark + text.slice(index + cut)
  })
  const property = fc.property(damaged, (text) => {
    const ours = failure(() => parseJson(text, 'the state'))
    if (failure(() => JSON.parse(text))) expect(ours).toMatch(/at line \d+, column \d+/)
    else if (ours) expect(ours).toMatch(/appears twice|JavaScript would read/)
  })
  fc.assert(property, { seed: 1, numRuns: 3000 })
})
