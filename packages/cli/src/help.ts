import { MIDDLEWARE, STORAGES } from './choices.js'

const list = (choices: Record<string, { hint: string }>): string =>
  Object.entries(choices)
    .map(([name, { hint }]) => `  ${name.padEnd(25)}${hint}`)
    .join('\n')

export const HELP: string = `Generates a Stapel store file, with a setter for each key and a reset.

Usage: stapel [name] [options]

Given a name and a state, it asks nothing. Otherwise it asks for what the flags leave out.

Options:
  -n, --name <name>        The store's name: cart gives useCartStore in cart-store.ts
  -s, --state <json>       The initial state, as JSON text
      --state-file <path>  The initial state, from a JSON file; - reads standard input
  -l, --lang <ts|js>       TypeScript or JavaScript (default: by --out's extension, or ts)
  -a, --actions <names>    More actions, comma-separated; each gets a TODO body
  -m, --middleware <names> Middleware, comma-separated
      --storage <name>     Where persist saves (default: local); adds persist
      --import-from <name> The name Stapel is installed under (default: stapel)
  -o, --out <path>         The file or folder to write to (default: the current folder)
      --stdout             Print the store and write no file
  -f, --force              Overwrite an existing file
  -h, --help               Show this help
  -v, --version            Show the version

Middleware:
${list(MIDDLEWARE)}

Storages:
${list(STORAGES)}

Examples:
  stapel
  stapel counter --state '{"count":0}' --actions increment
  stapel cart --state-file cart.json -m devtools,immer --storage session -o src/stores`
