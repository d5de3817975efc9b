export * from '@stapel/logger'
