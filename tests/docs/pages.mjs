import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/scratch.mjs'

const FENCE = /^```(\w*).*\n([^]*?)^```$/gm

/** The README and the manual: each page's path, its code blocks, and its text without them. */
export const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => {
    const text = readFileSync(join(ROOT, path), 'utf8')
    const blocks = [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => ({
      language,
      code,
      line: text.slice(0, index).split('\n').length,
    }))
    return { path, blocks, prose: text.replace(FENCE, '') }
  })
