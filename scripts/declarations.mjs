import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'

const WORKSPACE_SPECIFIER = /^((?!\s*\/?\*).*?)(['"])@stapel\/(\w+)(?:\/(\w+))?\2/gm

/** Where `@stapel/<name>[/<entry>]` lies inside the all-in-one package, seen from `file`. */
function relativeSpecifier(file, name, entry = 'index') {
  const path = posix.relative(posix.dirname(file), `${name}/${entry}.js`)
  return path.startsWith('.') ? path : `./${path}`
}

/**
 * A rollup plugin that ships tsc's declarations file by file. Bundling them would leave the
 * `declare module` blocks that register mutators pointing at nothing.
 */
export function declarations(names, { inline }) {
  return {
    name: 'declarations',
    generateBundle() {
      for (const name of names) {
        const root = `build/${name}/src`
        for (const entry of readdirSync(root, { recursive: true })) {
          if (!entry.endsWith('.d.ts')) continue
          const fileName = posix.join(inline ? name : '', entry.replaceAll('\\', '/'))
          let source = readFileSync(`${root}/${entry}`, 'utf8')
          if (inline) {
            source = source.replace(
              WORKSPACE_SPECIFIER,
              (_, before, quote, target, subpath) =>
                before + quote + relativeSpecifier(fileName, target, subpath) + quote,
            )
          }
          this.emitFile({ type: 'asset', fileName, source })
        }
      }
    },
  }
}
