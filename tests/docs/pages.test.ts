import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, it } from 'vitest'
import { compile, errorsOf } from '../support/compiler.mjs'
import { ROOT } from '../support/scratch.mjs'
import { pages } from './pages.mjs'

// A new Vite app has these, so a block that is pasted into one has to pass them.
const VITE_TEMPLATE = {
  types: ['vite/client'],
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
}

it('has code blocks that compile against the built package', () => {
  // Each block is a module of its own, padded so that an error has its line on the page.
  const sources = pages.flatMap(({ path, blocks }) =>
    blocks
      .filter(({ language }) => /^(tsx?|jsx?|typescript|javascript)$/.test(language))
      .map(({ language, code, line }) => [
        join(ROOT, `${path}.${line}.${language.endsWith('x') ? 'tsx' : 'ts'}`),
        `${'\n'.repeat(line)}${code}\nexport {}`,
      ]),
  )
  expect(sources.length).toBeGreaterThan(pages.length)
  expect(errorsOf(compile(Object.fromEntries(sources), VITE_TEMPLATE))).toEqual([])
})

const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )

/** The links of a page that stay in the repository, as paths from its root. */
const linksOf = ({ path, prose }) =>
  [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)\s]+)\)/g)]
    .filter(([, link]) => !/^https?:/.test(link))
    .map(([, link]) => {
      const [file, anchor] = link.split('#')
      return { link, anchor, target: file ? posix.join(posix.dirname(path), file) : path }
    })

it.each(pages)('has no broken link in $path', (page) => {
  const broken = linksOf(page).filter(({ target, anchor }) => {
    if (target.startsWith('..') || !existsSync(join(ROOT, target))) return true
    return anchor && !anchorsOf(pages.find(({ path }) => path === target)).includes(anchor)
  })
  expect(broken.map(({ link }) => link)).toEqual([])
})

it('lists every page in the README', () => {
  const [readme, ...manual] = pages
  expect(linksOf(readme).map(({ target }) => target)).toEqual(
    expect.arrayContaining(manual.map(({ path }) => path)),
  )
})
