export { useShallow } from '@stapel/react'
