import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { releaseFolder } from '../../tests/support/release.mjs'
import { SUITES } from './suites.mjs'

export const BENCH = fileURLToPath(new URL('..', import.meta.url))
export const BUILD = join(BENCH, 'build')

/** Libraries that run the program of another. */
const PROGRAMS = { control: 'zustand', release: 'stapel', 'release-tracked': 'tracked' }

const isRelease = (library) => library.startsWith('release')

/** Resolves `stapel` as an app would, through the exports of the built package or of the release. */
const builtPackage = (library) => ({
  name: 'built-package',
  setup(bundler) {
    const resolveDir = isRelease(library) ? releaseFolder() : join(BENCH, '..')
    if (isRelease(library)) {
      // The release has no collection, and is in no case that uses one.
      bundler.onResolve({ filter: /^stapel\/collection$/ }, ({ path }) => ({
        path,
        namespace: 'absent',
      }))
      bundler.onLoad({ filter: /./, namespace: 'absent' }, () => ({
        contents: 'export let collection',
      }))
    }
    bundler.onResolve({ filter: /^stapel(\/|$)/ }, ({ path, kind, pluginData }) =>
      pluginData ? undefined : bundler.resolve(path, { kind, resolveDir, pluginData: true }),
    )
  },
})

function entryOf({ suite, library }) {
  if (library === 'copy') return { file: 'copy.js', contents: `export { run } from './copy.js'` }
  const { file, folder } = SUITES[suite]
  return {
    file,
    contents: `export { run } from './${file}'
      export { default as library } from './${folder}/${PROGRAMS[library] ?? library}'`,
  }
}

const bundles = new Map()

/** The path of a bundle that exports `run` and `library`, for Node or Chromium. */
export function bundle(run, { profile }) {
  const { file, contents } = entryOf(run)
  const { mode = 'production' } = SUITES[run.suite]
  const outfile = join(BUILD, `${file.split('.')[0]}-${run.library}.mjs`)
  if (!bundles.has(outfile)) {
    const built = build({
      stdin: { contents, resolveDir: join(BENCH, 'cases') },
      outfile,
      absWorkingDir: BENCH,
      // An alias resolves from this folder, so the built package gets the peers' React and immer.
      alias: { react: 'react', immer: 'immer' },
      plugins: [builtPackage(run.library)],
      bundle: true,
      // As an app ships it, unless a profile needs the names.
      minify: !profile && mode === 'production',
      format: 'esm',
      jsx: 'automatic',
      tsconfigRaw: {},
      define: {
        'process.env.NODE_ENV': JSON.stringify(mode),
        'import.meta.env': JSON.stringify({ MODE: mode }),
      },
      logLevel: 'silent',
      metafile: true,
    }).then(({ metafile }) => {
      const stray = Object.keys(metafile.inputs).find((path) =>
        /^\.\.\/node_modules\/(?!\.cache)/.test(path),
      )
      if (stray) throw new Error(`${stray} was bundled, but peers must come from bench/.`)
      return outfile
    })
    bundles.set(outfile, built)
  }
  return bundles.get(outfile)
}
