import { readdirSync } from 'node:fs'
import { posix, resolve } from 'node:path'

const SUFFIX = '.production.js'
const variantOf = (file) => file.replace(/\.js$/, SUFFIX)

/** The modules of the workspaces `names` that take the place of another in production. */
export const variantsIn = (names) =>
  names.flatMap((name) =>
    readdirSync(`build/${name}/src`, { recursive: true })
      .filter((file) => file.endsWith(SUFFIX))
      .map((file) => resolve('build', name, 'src', file)),
  )

/**
 * A Rollup plugin for the `production` export condition. Where `x.production.ts` lies beside `x.ts`,
 * each module that leads to `x` gets a `.production.js` copy that leads to the variant. All other
 * modules are shared, so an app has one core whichever entries it mixes. CommonJS has no variants.
 */
export const productionVariants = {
  name: 'production-variants',
  generateBundle({ format }, bundle) {
    const chunks = Object.values(bundle).filter(({ type }) => type === 'chunk')
    const varying = new Set(
      chunks.map(({ fileName }) => fileName).filter((file) => variantOf(file) in bundle),
    )
    if (format !== 'es') return varying.forEach((file) => delete bundle[variantOf(file)])

    for (const file of varying) {
      for (const { fileName, imports } of chunks) if (imports.includes(file)) varying.add(fileName)
    }
    for (const file of varying) {
      if (variantOf(file) in bundle) continue
      const source = bundle[file].code.replace(/(?<=(?:from|import) ')\.[^']+/g, (path) =>
        varying.has(posix.join(posix.dirname(file), path)) ? variantOf(path) : path,
      )
      this.emitFile({ type: 'asset', fileName: variantOf(file), source })
    }
  },
}
