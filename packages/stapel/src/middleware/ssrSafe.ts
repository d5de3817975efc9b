export { unstable_ssrSafe } from '@stapel/core'
