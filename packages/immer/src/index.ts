export { immer } from './immer.js'
