export * from '@stapel/core'
export * from './react.js'
export { create as default } from '@stapel/react'
