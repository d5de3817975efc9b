// WebKit runs the body of an async arrow function in a frame with no name. Up to the first `await`
// the named function is beneath it, and that frame tells where the function is written. Its source text
// tells how far it reaches, so the body can be recognised by its position after an `await`.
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

/** The frame of a function is on its first line, and just past its end if it has no other. */
function extentOf(source: string, frame: Position): Extent {
  const lines = source.split('\n')
  const { file, line, column } = frame
  if (lines.length === 1)
    return { start: { file, line, column: column - source.length }, end: frame }
  // The column at which it starts is unknown, so the first line is left out.
  const end = { file, line: line + lines.length - 1, column: lines.pop()!.length + 1 }
  return { start: { file, line, column: Infinity }, end }
}

/** Notes where `action` lies, if `frames[at]` is its frame and has such a body above it. */
export function noteBody(index: ActionIndex, action: Action, frames: Frame[], at: number): void {
  const body = frames[at - 1]
  if (!body?.text.startsWith('@')) return
  const source = String(action.run)
  // In a method, the body has the name, and the frame above it is some callback.
  if (!/^async\s*(function\s*)?\(|^async\s+[\w$]+\s*=>/.test(source)) return
  const extent = extentOf(source, positionOf(frames[at]!))
  if (isBodyIn(extent, body))
    extents.set(index, (extents.get(index) ?? new Map()).set(action.key, extent))
}

/** The key of the action whose body the nameless `frame` is in, if that has been noted. */
export const ownerOfBody = (index: ActionIndex, frame: Frame): string | undefined =>
  [...(extents.get(index) ?? [])].find(([, extent]) => isBodyIn(extent, frame))?.[0]
