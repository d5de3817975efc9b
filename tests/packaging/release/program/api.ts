// The test swaps this file for one that takes the same names from the scoped packages.
export * from 'stapel'
export * from 'stapel/middleware'
export * from 'stapel/middleware/immer'
export * from 'stapel/slices'
export * from 'stapel/testing'
