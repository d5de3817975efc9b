export * from '@stapel/collection'
