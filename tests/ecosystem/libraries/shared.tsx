import { StrictMode, type ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import type { LogRecord } from 'zustand/middleware'

/** The paths that the logger saw change. */
export const logged: string[] = []
export const sink = ({ changes }: LogRecord) => logged.push(...changes.map(({ path }) => path))

export const render = (node: ReactNode) =>
  createRoot(document.getElementById('root')!).render(<StrictMode>{node}</StrictMode>)

/** `const _: Same<A, B> = true` compiles only if the types are identical, so not for `any`. */
export type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
