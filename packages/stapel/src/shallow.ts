export { shallow, shallow as default } from '@stapel/core'
export { useShallow } from '@stapel/react'
