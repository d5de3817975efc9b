import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { ROOT, run } from '../support/scratch.mjs'
import { installed, versionOf } from './support/install'
import { mirrorRepository } from './support/mirror'
import { consumerErrors, FORMATS, typeErrors } from './support/types'

const folder = installed('oldest')

const USES_A_PEER = /^(import .*|\}) from '([^']*\/)?(react|immer)'$/m

it.each(Object.keys(FORMATS))('TypeScript 5.0 accepts the %s declarations', async (type) => {
  expect(versionOf(folder, 'typescript')).toMatch(/^5\.0\./)
  expect(await consumerErrors(folder, folder, type)).toBe('')
})

describe("the repository's own tests", () => {
  let mirror
  beforeAll(() => void (mirror = mirrorRepository(folder)))

  it('pass on React 18 and immer 10', async () => {
    const { resolve } = createRequire(join(mirror, 'packages/react/package.json'))
    for (const [name, major] of Object.entries({ react: 18, 'react-dom': 18, immer: 10 })) {
      expect(resolve(name)).toContain(join(folder, 'node_modules', name))
      expect(parseInt(versionOf(folder, name))).toBe(major)
    }
    const files = ['packages', 'tests']
      .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((f) => join(top, f)))
      .filter((file) => /\.test\.tsx?$/.test(file) && !file.includes('node_modules'))
      .filter((file) => USES_A_PEER.test(readFileSync(join(ROOT, file), 'utf8')))
    expect(files).toContain(join('packages/immer/src/immer.test.ts'))
    expect(files).toContain(join('tests/compatibility/react.test.tsx'))
    const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs')
    await run(mirror, process.execPath, vitest, 'run', '--project=unit', ...files)
  })

  it('type-check on TypeScript 5.0, with the types of React 18', async () => {
    expect(await typeErrors(folder, mirror, '-p', 'tests')).toBe('')
  })
})
