import { create } from 'stapel'
import { tracked } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { appOf, drafting } from './selectors.jsx'

export default (rows) => appOf(create(tracked(immer(drafting(rows)))))
