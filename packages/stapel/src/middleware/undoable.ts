export * from '@stapel/history'
