const budget = (entry, names, limit) => ({
  name: names,
  path: `dist/esm/${entry}.js`,
  import: `{ ${names} }`,
  limit: `${limit} B`,
  gzip: true,
  modifyEsbuildConfig: (config) => ({
    ...config,
    format: 'esm',
    define: { 'process.env.NODE_ENV': '"production"' },
  }),
})

export default [
  budget('core/index', 'createStore', 800),
  budget('stapel/index', 'create', 1400),
  budget('stapel/middleware', 'persist, createJSONStorage', 7000),
]
