export { tracked } from '@stapel/track'
