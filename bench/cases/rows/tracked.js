import { create } from 'stapel'
import { tracked } from 'stapel/middleware'
import { appOf, copying } from './selectors.jsx'

export default (rows, shape) => appOf(create(tracked(copying(rows, shape))))
