export * from '@stapel/devtools'
