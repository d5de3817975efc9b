import { InputError } from './input-error.js'
import { position, quote } from './text.js'

const SPACE = /[ \t\r\n]*/y
const TOKEN = /[\p{L}\d_$]{1,30}|```|./suy

const HINTS: [RegExp, string][] = [
  [/^```/, ' Remove the Markdown code fence.'],
  [/^['`‘’“”„]/, ' JSON takes straight double quotes.'],
  [/^[/#]/, ' JSON has no comments.'],
  [/^(undefined|NaN|Infinity|None|True|False)$/, ' Its only bare words are true, false and null.'],
  [/^\p{L}/u, ' Keys and text need double quotes, which a shell may remove.'],
]

/** A place in a JSON text, which moves on as the text is read. */
export class Scanner {
  index = 0

  /** `source` says where the text is from, for messages. */
  constructor(
    readonly text: string,
    private readonly source: string,
  ) {}

  fail(problem: string, at: number = this.index): never {
    throw new InputError(
      `Bad JSON in ${this.source} at ${position(this.text.slice(0, at))}: ${problem}`,
    )
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.index
    const match = pattern.exec(this.text)?.[0]
    this.index += match?.length ?? 0
    return match
  }

  skipSpace(): void {
    this.take(SPACE)
  }

  takeMark(mark: string): boolean {
    this.skipSpace()
    if (this.text[this.index] !== mark) return false
    this.index++
    return true
  }

  expected(what: string): never {
    const start = this.index
    const found = this.take(TOKEN)
    if (!found) return this.fail(`expected ${what}, but the text ends.`)
    const hint = HINTS.find(([pattern]) => pattern.test(found))?.[1] ?? ''
    return this.fail(`expected ${what}, but found ${quote(found)}.${hint}`, start)
  }
}
