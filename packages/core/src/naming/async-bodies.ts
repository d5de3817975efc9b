// WebKit runs the body of an async arrow function in a frame with no name. Up to the first `await`
// the named function is beneath it, and its frame points at the function's last character. From that
// and the source text it follows where the body lies, which tells whose it is after an `await`.
import type { Action, ActionIndex } from './action-index.js'
import type { Frame } from './call-stack.js'

interface Position {
  file: string
  line: number
  column: number
}

interface Extent {
  start: Position
  end: Position
}

const extents = /* @__PURE__ */ new WeakMap<ActionIndex, Map<string, Extent>>()

function positionOf({ place }: Frame): Position {
  const [, file = '', line, column] = /^(.*):(\d+):(\d+)$/.exec(place) ?? []
  return { file, line: Number(line), column: Number(column) }
}

const isBefore = (a: Position, b: Position): boolean =>
  a.line < b.line || (a.line === b.line && a.column < b.column)

function isBodyIn({ start, end }: Extent, frame: Frame): boolean {
  // V8 and Firefox give such a frame a name, and V8 starts each line with a space.
  if (!frame.text.startsWith('@')) return false
  const position = positionOf(frame)
  return position.file === end.file && isBefore(start, position) && isBefore(position, end)
}

/** Notes where `action` lies, if `frames[at]` is its frame and has such a body above it. */
export function noteBody(index: ActionIndex, action: Action, frames: Frame[], at: number): void {
  const body = frames[at - 1]
  if (!body?.text.startsWith('@')) return
  const source = String(action.run)
  // In a method, the body has the name, and the frame above it is some callback.
  if (!/^async\s*(function\s*)?\(|^async\s+[\w$]+\s*=>/.test(source)) return
  const end = positionOf(frames[at]!)
  const lines = source.split('\n').length
  // The column at which a function of several lines starts is unknown, so its first is left out.
  const column = lines > 1 ? Infinity : end.column - source.length
  const extent = { start: { file: end.file, line: end.line - lines + 1, column }, end }
  if (isBodyIn(extent, body))
    extents.set(index, (extents.get(index) ?? new Map()).set(action.key, extent))
}

/** The key of the action whose body the nameless `frame` is in, if that has been noted. */
export const ownerOfBody = (index: ActionIndex, frame: Frame): string | undefined =>
  [...(extents.get(index) ?? [])].find(([, extent]) => isBodyIn(extent, frame))?.[0]
