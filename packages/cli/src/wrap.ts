import { MIDDLEWARE, namesOf, type Middleware, type Storage } from './choices.js'
import type { StoreSpec } from './generate.js'
import { block } from './layout.js'
import { quote } from './text.js'

/** What each storage takes from `stapel/middleware` or `stapel/storage`, and its expression. */
const STORAGE_CODE: Record<Storage, { name: string; subpath: string; code: string } | undefined> = {
  local: undefined,
  session: {
    name: 'createJSONStorage',
    subpath: '/middleware',
    code: 'createJSONStorage(() => sessionStorage)',
  },
  indexeddb: { name: 'indexedDBStorage', subpath: '/storage', code: 'indexedDBStorage()' },
}

const ordered = ({ middleware }: StoreSpec): Middleware[] =>
  namesOf(MIDDLEWARE).filter((name) => middleware.includes(name))

/** The import lines of the store. */
export function imports(spec: StoreSpec): string {
  const storage = spec.middleware.includes('persist') && STORAGE_CODE[spec.storage]
  const needed = [
    { name: 'create', subpath: '' },
    ...ordered(spec).map((name) => ({
      name,
      subpath: name === 'immer' ? '/middleware/immer' : '/middleware',
    })),
    ...(storage ? [storage] : []),
  ]
  const subpaths = [...new Set(needed.map(({ subpath }) => subpath))].sort()
  return subpaths
    .map((subpath) => {
      const names = needed.filter((item) => item.subpath === subpath).map(({ name }) => name)
      return `import { ${names.sort().join(', ')} } from ${quote(spec.importFrom + subpath)}`
    })
    .join('\n')
}

function options(middleware: Middleware, { name, storage }: StoreSpec): string {
  const code = middleware === 'persist' && STORAGE_CODE[storage]?.code
  return `{ name: ${quote(name.text)}${code ? `, storage: ${code}` : ''} }`
}

/** A call of `callee` with `config` inside the chosen middleware. */
export function wrap(callee: string, config: string, spec: StoreSpec): string {
  const call = (name: string, args: string[]): string =>
    args.length === 1 && args[0] === config ? `${name}(${config})` : block(`${name}(`, args, ')')
  const wrapped = ordered(spec).reduceRight(
    (inner, name) => call(name, MIDDLEWARE[name].named ? [inner, options(name, spec)] : [inner]),
    config,
  )
  return call(callee, [wrapped])
}
