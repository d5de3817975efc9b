export { computed } from './computed.js'
export { tracked } from './tracked.js'
