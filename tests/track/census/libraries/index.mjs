import * as reselect5 from '@reduxjs/toolkit'
import { requireIn } from '../../../support/first-use.mjs'

const load = requireIn(import.meta.dirname)

export const libraries = {
  _: load('lodash'),
  memoizeOne: load('memoize-one'),
  reselect4: load('reselect'),
  reselect5,
}
