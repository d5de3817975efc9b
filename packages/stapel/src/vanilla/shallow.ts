export { shallow } from '@stapel/core'
