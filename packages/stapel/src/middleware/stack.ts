export { stack, type Stack } from '@stapel/core'
