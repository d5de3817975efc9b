import { shallow } from '@stapel/core'
import { isObject, isPlainObject } from '@stapel/core/internal'
import React from 'react'

/** A Date, a URL or an instance with private fields: it has content, and `shallow` sees none. */
const isOpaque = (value: unknown): boolean =>
  isObject(value) && !isPlainObject(value) && !(Symbol.iterator in value) && !Object.keys(value)[0]

// `shallow` calls any two opaque objects equal, which would leave the screen stale.
const unchanged = (a: unknown, b: unknown): boolean =>
  shallow(a, b) && (!isOpaque(a) || a === b || (a instanceof Date && Object.is(+a, Number(b))))

/**
 * Wraps a selector so that it returns its previous result while the new one is shallowly equal.
 *
 * @example
 * const { x, y } = usePoint(useShallow((state) => ({ x: state.x, y: state.y })))
 */
export function useShallow<S, U>(selector: (state: S) => U): (state: S) => U {
  const last = React.useRef<U | undefined>(undefined)
  return (state) => {
    const next = selector(state)
    if (!unchanged(last.current, next)) last.current = next
    return last.current as U
  }
}
