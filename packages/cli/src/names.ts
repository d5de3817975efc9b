import { InputError } from './input-error.js'
import { quote } from './text.js'

/** The forms that a store's name takes. */
export interface StoreName {
  /** As typed: the storage key, and the name in DevTools and the log. */
  text: string
  /** `useCartStore` */
  hook: string
  /** `Cart`, as in `CartState` */
  type: string
  /** `cart-store` */
  file: string
}

const WORD = /(?:(?=\p{ID_Continue})[\p{L}\p{M}\p{Nd}])+/gu
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

const wordsOf = (text: string): string[] =>
  text.replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2').match(WORD) ?? []

const capitalise = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase())

/** `user-name`, `userName` and `USER_NAME` all give `UserName`. */
export const pascalCase = (text: string): string =>
  wordsOf(/\p{Ll}/u.test(text) ? text : text.toLowerCase())
    .map(capitalise)
    .join('')

/** Whether TypeScript gives every object a member of this name, as with `constructor`. */
export const isInherited = (key: string): boolean => key in Object.prototype && key[0] !== '_'

export function storeName(typed: string): StoreName {
  const text = typed.trim()
  if (/[\\/]|\.[cm]?[jt]sx?$/.test(text)) {
    throw new InputError(
      `The name ${quote(text)} is a path. Give a name such as cart, and the file or folder with --out.`,
    )
  }
  const words = wordsOf(text)
  if (words.length === 0) throw new InputError('The name needs a letter or a digit, as in cart.')
  // `useCartStore` names the same store as `cart`.
  if (words.length > 1 && /^use\p{Lu}/u.test(text)) words.shift()
  if (words.length > 1 && /^store$/i.test(words[words.length - 1]!)) words.pop()
  const base = pascalCase(words.join(' '))
  return {
    text,
    hook: `use${base}Store`,
    type: IDENTIFIER.test(base) ? base : `Store${base}`,
    file: [...words, 'store'].join('-').toLowerCase(),
  }
}

function actionName(text: string): string {
  const name = IDENTIFIER.test(text)
    ? text
    : pascalCase(text).replace(/^./u, (first) => first.toLowerCase())
  if (!IDENTIFIER.test(name)) {
    throw new InputError(`The action ${quote(text)} needs a name that starts with a letter.`)
  }
  // `await` calls `then`, and saving calls `toJSON`.
  if (name in Object.prototype || name === 'then' || name === 'toJSON') {
    throw new InputError(
      `The action ${quote(name)} would change how JavaScript treats the state. Choose another name.`,
    )
  }
  return name
}

/** The names in a comma-separated list. `add-item` and `add item` give `addItem`. */
export function actionNames(list: string): string[] {
  const typed = list.split(',').map((text) => text.trim())
  return [...new Set(typed.filter(Boolean).map(actionName))]
}
