import { copyFileSync, existsSync, readdirSync } from 'node:fs'
import { isAbsolute, relative, resolve } from 'node:path'
import { declarations } from './scripts/declarations.mjs'
import { expandDev } from './scripts/expand-dev.mjs'
import { productionVariants, variantsIn } from './scripts/production-variants.mjs'

const built = readdirSync('build')
const libraries = built.filter((name) => name !== 'cli')

const isBare = (id) => !id.startsWith('.') && !isAbsolute(id)
const isWorkspace = (id) => id.startsWith('@stapel/')

const entriesOf = (name) =>
  (name === 'stapel'
    ? readdirSync('build/stapel/src', { recursive: true }).filter((file) => file.endsWith('.js'))
    : ['index.js', 'internal.js', 'testing.js', 'bin.js']
  )
    .map((file) => resolve('build', name, 'src', file))
    .filter(existsSync)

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

/** One output file per source file, so that an app ships only the modules it reaches. */
const output = (folder, format, fileName) => ({
  dir: `${folder}/dist/${format}`,
  format,
  preserveModules: true,
  exports: 'named',
  esModule: true,
  generatedCode: { preset: 'es2015', symbols: false },
  entryFileNames: ({ facadeModuleId }) =>
    fileName(relative('build', facadeModuleId).replaceAll('\\', '/')),
  plugins: [productionVariants, format === 'cjs' && markCommonJS],
})

const shared = {
  treeshake: { moduleSideEffects: false },
  // A warning here (an import cycle, a missing export) would be a fault in the shipped files.
  onwarn(warning) {
    if (warning.code !== 'EMPTY_BUNDLE') throw new Error(warning.message)
  },
}

const allInOne = {
  ...shared,
  input: [...entriesOf('stapel'), resolve('build/core/src/index.js'), ...variantsIn(libraries)],
  external: (id) => isBare(id) && !isWorkspace(id),
  plugins: [expandDev, inlineWorkspaces, declarations(libraries, { inline: true })],
  output: ['esm', 'cjs'].map((format) => output('.', format, (path) => path.replace('/src/', '/'))),
}

const scoped = (name) => ({
  ...shared,
  input: [...entriesOf(name), ...variantsIn([name])],
  external: isBare,
  plugins: [
    expandDev,
    name !== 'cli' && declarations([name], { inline: false }),
    { name: 'license', writeBundle: () => copyFileSync('LICENSE', `packages/${name}/LICENSE`) },
  ],
  output: (name === 'cli' ? ['esm'] : ['esm', 'cjs']).map((format) =>
    output(`packages/${name}`, format, (path) => path.replace(`${name}/src/`, '')),
  ),
})

export default [allInOne, ...built.filter((name) => name !== 'stapel').map(scoped)]
