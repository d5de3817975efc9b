import { shallow } from '@stapel/core'
import { DEV, isObject, isPlainObject, probeOf, WRAPPED } from '@stapel/core/internal'
import React from 'react'

/** A Date, a URL or an instance with private fields: it has content, and `shallow` sees none. */
const isOpaque = (value: unknown): boolean =>
  isObject(value) && !isPlainObject(value) && !(Symbol.iterator in value) && !Object.keys(value)[0]

// `shallow` calls any two opaque objects equal, which would leave the screen stale.
const unchanged = (a: unknown, b: unknown): boolean =>
  shallow(a, b) && (!isOpaque(a) || a === b || (a instanceof Date && Object.is(+a, Number(b))))

// Apart from the selector, because `tracked` does not trust one whose source reads a ref.
function keep<U>(last: { current: U | undefined }, next: U): U {
  if (!unchanged(last.current, next)) last.current = next
  return last.current as U
}

/**
 * Wraps a selector so that it returns its previous result while the new one is shallowly equal.
 *
 * @example
 * const { x, y } = usePoint(useShallow((state) => ({ x: state.x, y: state.y })))
 */
export function useShallow<S, U>(selector: (state: S) => U): (state: S) => U {
  const last = React.useRef<U | undefined>(undefined)
  const select = (state: S): U => {
    const next = selector(state)
    const probe = probeOf(state)
    probe?.comparesShallowly(selector)
    // What a probe gets back holds stand-ins, and must not be remembered.
    return probe ? next : keep(last, next)
  }
  if (DEV) Object.assign(select, { [WRAPPED]: selector })
  return select
}
