export { subscribeWithSelector } from '@stapel/core'
