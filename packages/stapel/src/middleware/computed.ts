export { computed } from '@stapel/track'
