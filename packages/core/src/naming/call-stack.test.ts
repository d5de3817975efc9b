import { describe, expect, it } from 'vitest'
import { callStack, parseStack } from './call-stack.js'

describe('parseStack', () => {
  it.each([
    ['    at inc (http://a/b.js:1:2)', { name: 'inc', place: 'http://a/b.js:1:2' }],
    ['    at Object.inc (/app (copy)/b.js:1:2)', { name: 'inc', owner: 'Object' }],
    ['    at Object.t [as inc] (b.js:1:2)', { name: 't', alias: 'inc' }],
    ['    at async Object.load (b.js:1:2)', { name: 'load', async: true }],
    ['    at Object.<anonymous> (b.js:1:2)', { name: '' }],
    ['    at http://a/@fs/b.js:1:2', { name: '', place: 'http://a/@fs/b.js:1:2' }],
    ['    at eval (webpack-internal:///./b.js:1:2)', { name: '' }],
    ['    at zähle (b.js:1:2)', { name: 'zähle' }],
    ['inc@http://a/@fs/b.js:1:2', { name: 'inc', place: 'http://a/@fs/b.js:1:2' }],
    ['useStore</inc@b.js:1:2', { name: 'inc' }],
    ['load/<@b.js:1:2', { name: '', parent: 'load' }],
    ['setTimeout handler*later@b.js:1:2', { name: 'later', async: true }],
    ['async load@b.js:1:2', { name: 'load', async: true }],
    ['module code@b.js:1:2', { name: '' }],
    ['@b.js:1:2', { name: '' }],
  ])('reads %s', (line, frame) => {
    expect(parseStack(`Error\n${line}\n`)).toMatchObject([frame])
  })
})

describe('callStack', () => {
  it('sees past the default depth and leaves the limit as it was', () => {
    const limit = Error.stackTraceLimit
    const descend = (depth) => (depth ? descend(depth - 1) : callStack())
    expect(descend(30).filter(({ name }) => name === 'descend')).toHaveLength(31)
    expect(Error.stackTraceLimit).toBe(limit)
  })
})
