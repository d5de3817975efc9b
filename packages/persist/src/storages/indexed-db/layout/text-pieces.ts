// Cuts a long JSON text into pieces, and finds the stored pieces again in its next version. Going
// by the text and not by the identity of objects works for every shape and depth, for data that
// was changed in place, and for state that a schema or `partialize` has copied.
import type { Placed } from './run.js'

/** The characters of a text from `start` up to `end`. */
export interface Piece extends Placed {
  start: number
  end: number
}

export interface CutText {
  text: string
  pieces: Piece[]
}

/** A text up to this length is stored in one row. */
export const SHORT_TEXT = 1e4

// A piece is at most a hundredth of the text, so an edit that touches two stays below 3%.
const PIECES = 100
const MAX_PIECE = 200_000
// How many characters of a piece are searched for, and how many pieces away it may have moved.
const PROBE = 200
const REACH = 4

const lengthOf = ({ start, end }: Piece): number => end - start

const moved = (piece: Piece, start: number): Piece => ({
  place: piece.place,
  start,
  end: start + lengthOf(piece),
})

/** The stored pieces that `text` still has, in order and at their new offsets. */
function findPieces(before: CutText, text: string, limit: number): Piece[] {
  const isAt = (piece: Piece, start: number): boolean =>
    text.slice(start, start + lengthOf(piece)) === before.text.slice(piece.start, piece.end)
  const rest = [...before.pieces]
  const found: Piece[] = []
  const tail: Piece[] = []
  let [from, to] = [0, text.length]

  // From both ends first, which is exact for one edit, even in a text that repeats itself.
  while (found.length < rest.length && isAt(rest[found.length]!, from)) {
    found.push(rest[found.length]!)
    from = found[found.length - 1]!.end
  }
  rest.splice(0, found.length)
  for (let piece; (piece = rest[rest.length - 1]); rest.pop()) {
    const start = to - lengthOf(piece)
    if (start < from || !isAt(piece, start)) break
    tail.push(moved(piece, (to = start)))
  }

  // Between several edits, a piece is near where the last one that was found puts it.
  let drift = 0
  for (const piece of rest) {
    let start = piece.start + drift
    if (start < from || !isAt(piece, start)) {
      const first = Math.max(from, start - REACH * limit)
      const probe = before.text.slice(piece.start, Math.min(piece.end, piece.start + PROBE))
      start = first + text.slice(first, start + (REACH + 1) * limit).indexOf(probe)
      if (start < first || !isAt(piece, start)) continue
    }
    if (start + lengthOf(piece) > to) continue
    found.push(moved(piece, start))
    from = start + lengthOf(piece)
    drift = start - piece.start
  }
  return [...found, ...tail.reverse()]
}

/**
 * The pieces worth keeping. As a text shrinks its pieces become too large a share of it, and as it
 * grows, too many. A small write mends one such place, so that none has to mend them all.
 */
function withoutMisfits(found: Piece[], length: number, limit: number): Piece[] {
  const kept = found.filter((piece) => lengthOf(piece) <= 2.5 * limit)
  const written = kept.reduce((left, piece) => left - lengthOf(piece), length)
  if (written > 1.2 * limit) return kept
  const large = kept.findIndex((piece) => lengthOf(piece) > 1.2 * limit)
  const small = kept.findIndex((piece, index) => {
    const next = kept[index + 1]
    return next && next.end - piece.start < 0.8 * limit
  })
  if (large >= 0) kept.splice(large, 1)
  else if (small >= 0) kept.splice(small, 2)
  return kept
}

/** The pieces of `text`. Those with a place are stored already. */
export function cutText(text: string, before: CutText): Piece[] {
  if (text === before.text) return before.pieces
  if (text.length <= SHORT_TEXT) return [{ start: 0, end: text.length }]
  const limit = Math.min(MAX_PIECE, Math.floor(text.length / PIECES))
  const pieces: Piece[] = []
  let start = 0
  const fillUpTo = (stop: number): void => {
    // A little over the limit is allowed, or the first insertion into any piece would split it.
    for (let left = Math.ceil((stop - start) / limit - 0.1) || 1; start < stop; left--) {
      const end = start + Math.ceil((stop - start) / left)
      pieces.push({ start, end })
      start = end
    }
  }
  for (const piece of withoutMisfits(findPieces(before, text, limit), text.length, limit)) {
    fillUpTo(piece.start)
    pieces.push(piece)
    start = piece.end
  }
  fillUpTo(text.length)
  return pieces
}
