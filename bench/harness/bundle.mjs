import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { SUITES } from './suites.mjs'

export const BENCH = fileURLToPath(new URL('..', import.meta.url))
export const BUILD = join(BENCH, 'build')

/** Resolves `stapel` as an app would, through the exports of the built package. */
const builtPackage = {
  name: 'built-package',
  setup(bundler) {
    const resolveDir = join(BENCH, '..')
    bundler.onResolve({ filter: /^stapel(\/|$)/ }, ({ path, kind, pluginData }) =>
      pluginData ? undefined : bundler.resolve(path, { kind, resolveDir, pluginData: true }),
    )
  },
}

function entryOf({ suite, library }) {
  if (library === 'copy') return { file: 'copy.js', contents: `export { run } from './copy.js'` }
  const { file, folder } = SUITES[suite]
  return {
    file,
    contents: `export { run } from './${file}'
      export { default as library } from './${folder}/${library === 'control' ? 'zustand' : library}'`,
  }
}

const bundles = new Map()

/** The path of a production bundle that exports `run` and `library`, for Node or Chromium. */
export function bundle(run, { profile }) {
  const { file, contents } = entryOf(run)
  const outfile = join(BUILD, `${file.split('.')[0]}-${run.library}.mjs`)
  if (!bundles.has(outfile)) {
    const built = build({
      stdin: { contents, resolveDir: join(BENCH, 'cases') },
      outfile,
      absWorkingDir: BENCH,
      // An alias resolves from this folder, so the built package gets the peers' React and immer.
      alias: { react: 'react', immer: 'immer' },
      plugins: [builtPackage],
      bundle: true,
      // As an app ships it, unless a profile needs the names.
      minify: !profile,
      format: 'esm',
      jsx: 'automatic',
      tsconfigRaw: {},
      define: {
        'process.env.NODE_ENV': '"production"',
        'import.meta.env': '{"MODE":"production"}',
      },
      logLevel: 'silent',
      metafile: true,
    }).then(({ metafile }) => {
      const stray = Object.keys(metafile.inputs).find((path) => path.startsWith('../node_modules'))
      if (stray) throw new Error(`${stray} was bundled, but peers must come from bench/.`)
      return outfile
    })
    bundles.set(outfile, built)
  }
  return bundles.get(outfile)
}
