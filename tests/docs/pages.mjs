import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/scratch.mjs'

const FENCE = /^```(\w*)(?: title="(.+)")?.*\n([^]*?)^```$/gm

/**
 * The README and the manual: each page's path, its code blocks, the lines where its sections start,
 * and its text without the blocks. A block with a `title` is that file of the reader's app.
 */
export const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => {
    const text = readFileSync(join(ROOT, path), 'utf8')
    const lineAt = (index) => text.slice(0, index).split('\n').length
    const blocks = [...text.matchAll(FENCE)].map(({ 1: language, 2: file, 3: code, index }) => ({
      language,
      file,
      code,
      line: lineAt(index),
    }))
    const sections = [...text.matchAll(/^## /gm)].map(({ index }) => lineAt(index))
    return { path, blocks, sections, prose: text.replace(FENCE, '') }
  })

export const pageAt = (path) => pages.find((page) => page.path === path)

/** Applies a `diff` block, whose hunks are parted by `@@` and must each fit in exactly one place. */
function applyDiff(text, diff) {
  return diff.split('@@\n').reduce((result, hunk) => {
    const without = (sign) =>
      hunk.replace(new RegExp(`^\\${sign}.*\n`, 'gm'), '').replace(/^[ +-]/gm, '')
    const parts = result.split(without('+'))
    if (parts.length !== 2) throw new Error(`This fits in ${parts.length - 1} places:\n${hunk}`)
    return parts.join(without('-'))
  }, text)
}

/** The files that a reader has after following the titled blocks of `page` up to line `end`. */
export function filesOf({ blocks }, end = Infinity) {
  const files = {}
  for (const { file, language, code, line } of blocks) {
    if (file && line < end) files[file] = language === 'diff' ? applyDiff(files[file], code) : code
  }
  return files
}
