import { pages } from '../../docs/pages.mjs'

/** The one code block of the page `name` of the manual that holds `text`. */
export function blockOf(name, text) {
  const { blocks } = pages.find(({ path }) => path === `docs/${name}.md`)
  const found = blocks.filter(({ code }) => code.includes(text))
  if (found.length !== 1) throw Error(`${found.length} blocks of ${name}.md hold "${text}".`)
  return found[0].code
}
