export { immer } from '@stapel/immer'
