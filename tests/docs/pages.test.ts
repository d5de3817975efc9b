import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, it } from 'vitest'
import { compile, errorsOf } from '../support/compiler.mjs'
import { ROOT } from '../support/scratch.mjs'
import { filesOf, pageAt, pages } from './pages.mjs'

// A new Vite app has these, so a block that is pasted into one has to pass them.
const VITE_TEMPLATE = {
  types: ['vite/client'],
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
}

// What the React Native guide uses of two packages that are too heavy to install for it.
const NATIVE = `
declare module '@react-native-async-storage/async-storage' {
  const AsyncStorage: {
    getItem(key: string): Promise<string | null>
    setItem(key: string, value: string): Promise<void>
    removeItem(key: string): Promise<void>
  }
  export default AsyncStorage
}
declare module 'react-native' {
  type Status = 'active' | 'background' | 'inactive' | 'unknown' | 'extension'
  export const AppState: { addEventListener(type: 'change', listener: (state: Status) => void): void }
}`

/** Each block with no title is a module of its own, padded so that an error has its line on the page. */
const snippetsOf = ({ path, blocks }) =>
  blocks
    .filter(({ language, file }) => !file && /^(tsx?|jsx?|typescript|javascript)$/.test(language))
    .map(({ language, code, line }) => [
      join(ROOT, `${path}.${line}.${language.endsWith('x') ? 'tsx' : 'ts'}`),
      `${'\n'.repeat(line)}${code}\nexport {}`,
    ])

/** The titled blocks make an app, which has to compile at the end of every section. */
const appsOf = (page) =>
  [...page.sections, Infinity].flatMap((end) =>
    Object.entries(filesOf(page, end)).map(([file, code]) => [
      join(ROOT, `${page.path}.before-${end}`, file),
      code,
    ]),
  )

it('has code blocks that compile against the built package', () => {
  const sources = [...pages.flatMap(snippetsOf), ...pages.flatMap(appsOf)]
  expect(sources.length).toBeGreaterThan(pages.length)
  const all = { ...Object.fromEntries(sources), [join(ROOT, 'docs/native.d.ts')]: NATIVE }
  expect(errorsOf(compile(all, VITE_TEMPLATE))).toEqual([])
})

it('has a tutorial that ends in the code of the example board', () => {
  const board = join(ROOT, 'examples/board')
  // Vite's template has the main.tsx.
  const files = readdirSync(join(board, 'src'))
    .filter((name) => /\.tsx?$/.test(name) && name !== 'main.tsx')
    .map((name) => [`src/${name}`, readFileSync(join(board, 'src', name), 'utf8')])
  expect(filesOf(pageAt('docs/tutorial.md'))).toEqual(Object.fromEntries(files))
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
    return anchor && !anchorsOf(pageAt(target)).includes(anchor)
  })
  expect(broken.map(({ link }) => link)).toEqual([])
})

it('lists every page in the README', () => {
  const [readme, ...manual] = pages
  expect(linksOf(readme).map(({ target }) => target)).toEqual(
    expect.arrayContaining(manual.map(({ path }) => path)),
  )
})
