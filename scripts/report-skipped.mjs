import { ENGINES } from '../tests/support/engines/list.mjs'

for (const { name, installed, remedy } of ENGINES) {
  if (!installed) console.warn(`\nBrowser tests were SKIPPED: ${name} was not found. ${remedy}\n`)
}
