export { computed } from './computed.js'
