export * from '@stapel/core/testing'
