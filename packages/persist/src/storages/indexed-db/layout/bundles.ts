// The pieces of a text lie several to a row, in bundles, since a hundred rows take twice as long
// to store. An edit must not cost a bundle, so it puts a loose row for each piece that it changes,
// which overrides what a bundle has at that place. A loose row with no text removes the piece.
import { comparePlaces, type Place } from './run.js'
import type { CutText } from './text-pieces.js'

type Listed = [place: Place, length: number]

/** One string is quicker to store than several. */
type Bundle = [text: string, ...pieces: Listed[]]

/** A row of a text's run, by the end of its key: a bundle, or the text of a loose piece. */
export type TextRow = [path: Place, value: Bundle | string]

// A bundle's key is the place of its last piece and then this, which sorts before any later place.
// So the loose rows that override a bundle lie between it and the one before.
const END = Number.MIN_SAFE_INTEGER
// Chromium compresses a value of over 64 kB, and that makes it quick. One that is still that large
// then gets a file of its own, which is slow. So a bundle has somewhat more characters than that.
const BUNDLE = 80_000

export const isBundle = (path: unknown[]): boolean => path[path.length - 1] === END

/** The bundles of a text whose pieces all have a place. */
export function bundleUp({ text, pieces }: CutText): TextRow[] {
  const rows: TextRow[] = []
  let first = 0
  let listed: Listed[] = []
  for (const { place, start, end } of pieces) {
    listed.push([place!, end - start])
    if (end < text.length && Math.min(end - first, text.length - end) < BUNDLE) continue
    rows.push([
      [...place!, END],
      [text.slice(first, end), ...listed],
    ])
    first = end
    listed = []
  }
  return rows
}

function unbundle([path, value]: TextRow): [place: Place, text: string][] {
  if (typeof value === 'string') return [[path, value]]
  const [text, ...listed] = value
  let end = 0
  return listed.map(([place, length]) => [place, text.slice(end, (end += length))])
}

/** The text that `rows` come to, and that of each of its pieces. */
export function readText(rows: TextRow[]): CutText & { texts: string[] } {
  const bundlesFirst = [...rows].sort(([a], [b]) => +isBundle(b) - +isBundle(a))
  const latest = new Map(bundlesFirst.flatMap(unbundle).map((piece) => [`${piece[0]}`, piece]))
  const cut: CutText = { text: '', pieces: [] }
  const sorted = [...latest.values()].sort(([a], [b]) => comparePlaces(a, b))
  for (const [place, text] of sorted) {
    if (text) cut.pieces.push({ place, start: cut.text.length, end: (cut.text += text).length })
  }
  return { ...cut, texts: sorted.map(([, text]) => text) }
}

/**
 * Of the keys of one text, in order, the stretches that can each be bundled anew on their own: a
 * bundle with the loose rows before it, and for the last, also those after it.
 */
export function untidyStretches<Key extends unknown[]>(keys: Key[]): Key[][] {
  const stretches: Key[][] = [[]]
  let bundles = keys.filter(isBundle).length
  for (const key of keys) {
    stretches[stretches.length - 1]!.push(key)
    if (isBundle(key) && --bundles) stretches.push([])
  }
  return stretches.filter((stretch) => !stretch.every(isBundle))
}
