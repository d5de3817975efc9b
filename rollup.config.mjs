import { copyFileSync, existsSync, readdirSync } from 'node:fs'
import { isAbsolute, relative, resolve } from 'node:path'
import { declarations } from './scripts/declarations.mjs'
import { dropDev, expandDev } from './scripts/expand-dev.mjs'
import { featureChunks } from './scripts/feature-chunks.mjs'
import { groupOf } from './scripts/native/chunks.mjs'
import { lowerSyntax } from './scripts/native/lower.mjs'
import { nameRepeats } from './scripts/native/name-repeats.mjs'
import { nativeSwitches } from './scripts/native/switches.mjs'
import { productionVariants, variantsIn } from './scripts/production-variants.mjs'

const built = readdirSync('build')
const libraries = built.filter((name) => name !== 'cli')
const workspaces = built.filter((name) => name !== 'stapel')

const isBare = (id) => !id.startsWith('.') && !isAbsolute(id)
const isWorkspace = (id) => id.startsWith('@stapel/')

const filesOf = (name, files) =>
  files.map((file) => resolve('build', name, 'src', file)).filter(existsSync)

const subpaths = [
  ...filesOf('stapel', readdirSync('build/stapel/src', { recursive: true })),
  ...filesOf('core', ['index.js']),
].filter((file) => file.endsWith('.js'))

/** The module `id` as `<workspace>/<path below src>`. */
const pathOf = (id) => relative('build', id).replaceAll('\\', '/').replace('/src/', '/')

const inlineWorkspaces = {
  name: 'inline-workspaces',
  resolveId(id) {
    if (!isWorkspace(id)) return null
    const [, name, entry = 'index'] = id.split('/')
    return resolve('build', name, 'src', `${entry}.js`)
  },
}

// Bundlers read `sideEffects` from the nearest package.json, so this one repeats it.
const markCommonJS = {
  name: 'mark-commonjs',
  generateBundle() {
    const source = JSON.stringify({ type: 'commonjs', sideEffects: false })
    this.emitFile({ type: 'asset', fileName: 'package.json', source })
  },
}

const output = (dir, format) => ({
  dir,
  format,
  exports: 'named',
  esModule: true,
  generatedCode: { preset: 'es2015', symbols: false },
  plugins: [productionVariants, format === 'cjs' && markCommonJS],
})

/** A file of the all-in-one package joins several modules, and has the name of the last. */
const chunkName = ({ facadeModuleId, moduleIds }) => pathOf(facadeModuleId ?? moduleIds.at(-1))

const joinedOutput = (dir, format) => ({
  ...output(dir, format),
  hoistTransitiveImports: false,
  minifyInternalExports: false,
  entryFileNames: chunkName,
  chunkFileNames: chunkName,
})

const shared = {
  treeshake: { moduleSideEffects: false },
  // A warning here (an import cycle, a missing export) would be a fault in the shipped files.
  onwarn(warning) {
    if (warning.code !== 'EMPTY_BUNDLE') throw new Error(warning.message)
  },
}

const inlined = { ...shared, external: (id) => isBare(id) && !isWorkspace(id) }
const barrels = libraries
  .filter((name) => name !== 'stapel')
  .flatMap((name) => filesOf(name, ['index.js', 'testing.js']))

// A variant takes the place of a whole file, so the module that it replaces is an entry too.
const varying = variantsIn(libraries).flatMap((file) => [file, file.replace('.production', '')])

// What DevTools needs before its chunk has loaded. Joined to their neighbours, these would bring it along.
const beforeChunk = [
  ...filesOf('devtools', ['wire/protocol.js']),
  ...filesOf('core', ['naming/call-site.js']),
]

const allInOne = {
  ...inlined,
  input: [...subpaths, ...varying, ...beforeChunk],
  plugins: [
    expandDev,
    inlineWorkspaces,
    featureChunks(barrels),
    declarations(libraries, { inline: true }),
  ],
  output: ['esm', 'cjs'].map((format) => joinedOutput(`dist/${format}`, format)),
}

/** Production only. Metro takes whole subpaths, so the files are split by subpath and no further. */
const native = {
  ...inlined,
  input: subpaths,
  plugins: [dropDev, lowerSyntax, inlineWorkspaces, nameRepeats, nativeSwitches],
  output: {
    ...joinedOutput('dist/native', 'cjs'),
    minifyInternalExports: true,
    manualChunks: (id) => groupOf(pathOf(id)),
    onlyExplicitManualChunks: true,
    chunkFileNames: (chunk) => (chunk.name.includes('/') ? '[name].js' : chunkName(chunk)),
  },
}

const scoped = (name) => ({
  ...shared,
  input: [
    ...filesOf(name, ['index.js', 'internal.js', 'testing.js', 'bin.js']),
    ...variantsIn([name]),
  ],
  external: isBare,
  plugins: [
    expandDev,
    name !== 'cli' && declarations([name], { inline: false }),
    { name: 'license', writeBundle: () => copyFileSync('LICENSE', `packages/${name}/LICENSE`) },
  ],
  output: (name === 'cli' ? ['esm'] : ['esm', 'cjs']).map((format) => ({
    ...output(`packages/${name}/dist/${format}`, format),
    preserveModules: true,
    entryFileNames: ({ facadeModuleId }) => pathOf(facadeModuleId).replace(`${name}/`, ''),
  })),
})

export default [allInOne, native, ...workspaces.map(scoped)]
