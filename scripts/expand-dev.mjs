const GUARD = "(maybeDev() && process.env.NODE_ENV !== 'production')"
const LIST_OR_USE = /^(import|export) \{[^}]*\} from|(?<![.\w`])DEV\b/gm

const writeDevAs = (condition) => ({
  name: 'expand-dev',
  transform(code, id) {
    if (!/[\\/](build|packages)[\\/]\w+[\\/]src[\\/]/.test(id) || /\.test\./.test(id)) return null
    const expanded = code.replace(LIST_OR_USE, (text, keyword) => {
      if (!keyword) return condition
      return text.replace(/\bDEV\b(,?)/, keyword === 'import' ? 'maybeDev$1' : '')
    })
    return { code: expanded, map: null }
  },
})

/** A Rollup and Vite plugin that writes out `DEV`. See packages/core/src/environment.ts. */
export const expandDev = writeDevAs(GUARD)

/** The same for files that run only in production, which then hold no development code. */
export const dropDev = writeDevAs('false')
