// A budget is for the whole gzipped bundle. size-limit takes that of an empty project off.
const EMPTY_PROJECT = 46

const budget = (entry, names, limit) => ({
  name: names,
  path: `dist/esm/${entry}.js`,
  import: `{ ${names} }`,
  limit: `${limit - EMPTY_PROJECT} B`,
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
  // A ceiling just above today's size. The aim is 7,000.
  budget('stapel/middleware', 'persist, createJSONStorage', 13_750),
]
