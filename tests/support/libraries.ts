import * as stapel from 'stapel'
import * as stapelMiddleware from 'stapel/middleware'
import * as stapelImmer from 'stapel/middleware/immer'
import * as stapelShallow from 'stapel/shallow'
import * as stapelTraditional from 'stapel/traditional'
import * as zustand from 'zustand'
import * as zustandMiddleware from 'zustand/middleware'
import * as zustandImmer from 'zustand/middleware/immer'
import * as zustandShallow from 'zustand/shallow'
import * as zustandTraditional from 'zustand/traditional'

export const Stapel = {
  ...stapel,
  ...stapelMiddleware,
  ...stapelImmer,
  ...stapelShallow,
  ...stapelTraditional,
}
export const Zustand = {
  ...zustand,
  ...zustandMiddleware,
  ...zustandImmer,
  ...zustandShallow,
  ...zustandTraditional,
}

/** For `describe.each`: what is promised to be the same is tested on both. */
export const BOTH = [
  ['Stapel', Stapel],
  ['Zustand', Zustand],
]
