// Usage: node metro.cjs <production|development> <entry>... Writes each bundle to <entry>.<mode>.bundle.
const { writeFileSync } = require('node:fs')
const { runBuild } = require('metro')
const { getDefaultConfig, mergeConfig } = require('metro-config')

// What @react-native/metro-config sets, less the polyfills, which need React Native itself.
const REACT_NATIVE = {
  resolver: {
    resolverMainFields: ['react-native', 'browser', 'main'],
    unstable_conditionNames: ['react-native'],
    useWatchman: false,
  },
  transformer: {
    babelTransformerPath: require.resolve('@react-native/metro-babel-transformer'),
    getTransformOptions: async () => ({ transform: { inlineRequires: true } }),
  },
}

async function main([mode, ...entries]) {
  const quiet = { maxWorkers: 1, reporter: { update() {} }, watchFolders: [__dirname] }
  const cacheStores = ({ FileStore }) => [
    new FileStore({ root: `${__dirname}/node_modules/.cache` }),
  ]
  const config = mergeConfig(await getDefaultConfig(__dirname), REACT_NATIVE, quiet, {
    cacheStores,
  })
  const dev = mode === 'development'
  for (const entry of entries) {
    const { code } = await runBuild(config, { entry, platform: 'android', dev, minify: !dev })
    writeFileSync(`${entry}.${mode}.bundle`, code)
  }
}

main(process.argv.slice(2))
