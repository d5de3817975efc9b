/** The options of `preloadScript`. */
export interface PreloadOptions {
  /** The `name` given to `persist`. */
  name: string
  /** The key of the saved state to apply, or the keys that lead to it. `[]` is the whole state. */
  key: string | readonly string[]
  /** The attribute of `<html>` to set; `class` adds a class. The default is `data-` and the key. */
  attribute?: string
  /** Applied when nothing usable is saved. Without it, the attribute is then left alone. */
  fallback?: string
  /** Ignores a record of any other version. */
  version?: number
  /** Where the record is. The default is `localStorage`. */
  storage?: 'localStorage' | 'sessionStorage'
}

// Runs before any bundle, so it is plain ES5, and no failure in it may reach the page.
const SCRIPT =
  'function(storage,name,path,version,attribute,value){' +
  'try{var record=JSON.parse(window[storage].getItem(name).trim());' +
  'var saved=path.reduce(function(part,key){return part[key]},record.state);' +
  'if((version===null||record.version==null||record.version==version)&&/^(string|number|boolean)$/.test(typeof saved))value=saved' +
  '}catch(error){}' +
  'if(value===null)return;var root=document.documentElement;' +
  'if(attribute==="class")(String(value).match(/\\S+/g)||[]).forEach(function(name){root.classList.add(name)});' +
  'else root.setAttribute(attribute,value)}'

/** JSON in which nothing can end the script element, open a comment or break a line. */
const toScriptJSON = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/**
 * The text of an inline script that puts a saved value on `<html>` before the first paint.
 *
 * @example
 * // Sets <html data-theme="dark">
 * <script dangerouslySetInnerHTML={{ __html: preloadScript({ name: 'settings', key: 'theme' }) }} />
 */
export function preloadScript(options: PreloadOptions): string {
  const { name, key, fallback, version, storage = 'localStorage' } = options ?? {}
  const path = typeof key === 'string' ? [key] : key
  if (typeof name !== 'string' || !Array.isArray(path)) {
    throw new TypeError(
      "[stapel/persist] preloadScript() needs a name and a key. Write preloadScript({ name: 'settings', key: 'theme' }).",
    )
  }
  const last = String(path[path.length - 1] ?? name)
  const attribute = options.attribute ?? `data-${last.replace(/[^\w-]/g, '-')}`
  // In an event handler, a saved value would be code.
  if (!/^(?!on)[a-z_][\w:.-]*$/i.test(attribute)) {
    throw new TypeError(
      `[stapel/persist] preloadScript() for "${name}" cannot set the attribute ${JSON.stringify(attribute)}. Use one such as "class" or "data-theme".`,
    )
  }
  const values = toScriptJSON([storage, name, path, version, attribute, fallback])
  return `(${SCRIPT}).apply(null,${values})`
}
