export * from '@stapel/react'
