import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'

/**
 * What an app ships for `imports`, a record of entry to names: minified, gzipped and for
 * production, without React. Entries are resolved from `folder`.
 */
export function shippedBytes(imports, folder, external = []) {
  const lines = Object.entries(imports).map(([entry, names]) => `export {${names}} from '${entry}'`)
  const { outputFiles } = buildSync({
    stdin: { contents: lines.join('\n'), resolveDir: folder },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    tsconfigRaw: {},
    external: ['react', 'react-dom', ...external],
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  return gzipSync(outputFiles[0].contents, { level: 9 }).length
}
