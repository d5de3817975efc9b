export * from '@stapel/slices'
