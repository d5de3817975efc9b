export { combine } from '@stapel/core'
