export { computed } from './computed/computed.js'
export { tracked } from './tracked.js'
