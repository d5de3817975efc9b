export const REDACTED = '[redacted]'

/** The parts of the `redact` paths that are still to be matched below a value. */
export type Redaction = readonly (readonly string[])[]

export const parseRedaction = (paths: readonly string[]): Redaction =>
  paths.map((path) => path.split(/[.[\]]/).filter(Boolean))

/** A key with a dot in it spans several parts of a path. */
export function descend(redaction: Redaction, key: string): Redaction {
  if (!redaction.length) return redaction
  const [parts] = parseRedaction([key]) as [string[]]
  return redaction.flatMap((path) => {
    if (path[0] === '*') return [path.slice(1)]
    const matches = parts.length > 0 && parts.every((part, index) => part === path[index])
    return matches ? [path.slice(parts.length)] : []
  })
}

export const isRedacted = (redaction: Redaction): boolean => redaction.some((path) => !path.length)

/** How a key of an object or a Map reads in a path. */
export const keyText = (key: unknown): string => (Object(key) === key ? '[object]' : String(key))
