import { create } from 'zustand'
import { appOf, copying } from './selectors.jsx'

export default (rows, shape) => appOf(create(copying(rows, shape)))
