// Groups a key's binary values into rows: a large one alone, small ones together.
import { bytesOf, isBlob } from '../values/attachments.js'
import { sameFile, type Part } from '../values/part.js'
import { groupBySize } from './group-by-size.js'
import type { Placed } from './run.js'

export interface FileGroup extends Placed {
  files: object[]
}

const GROUPS = 200
// What a value costs in a row beside its bytes, roughly.
const OVERHEAD = 16

const sizeOfFile = (file: object): number =>
  OVERHEAD + (isBlob(file) ? file.size : (bytesOf(file)?.length ?? 0))

export const sizeOfPart = ({ text, files }: Part): number =>
  files.reduce((total, file) => total + sizeOfFile(file), text.length)

/** The groups of `files`. Those with a place are stored already. */
export function groupFiles(files: object[], before: FileGroup[]): FileGroup[] {
  const limit = files.reduce((total, file) => total + sizeOfFile(file), 0) / GROUPS
  const isAt = (group: FileGroup, start: number): boolean =>
    group.files.every((file, index) => sameFile(file, files[start + index]))
  const shift = before.reduce((left, group) => left - group.files.length, files.length)
  const groups: FileGroup[] = []
  let done = 0

  function fillUpTo(stop: number): void {
    for (const group of groupBySize(files.slice(done, stop), sizeOfFile, limit)) {
      groups.push({ files: group })
      done += group.length
    }
  }

  // A group before an edit is where it was, and one after it has moved with the end of the list.
  let offset = 0
  for (const group of before) {
    const start = [offset, offset + shift].find((at) => at >= done && isAt(group, at))
    offset += group.files.length
    if (start === undefined) continue
    fillUpTo(start)
    groups.push(group)
    done += group.files.length
  }
  fillUpTo(files.length)
  return groups
}
