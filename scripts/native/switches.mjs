import { posix } from 'node:path'

/**
 * A Rollup plugin for the `react-native` export condition. Metro ships every file that an import
 * leads to, development checks included, unless a `require` is in a branch that it can fold. So the
 * condition leads to a switch between the production files of this output and the CommonJS build.
 */
export const nativeSwitches = {
  name: 'native-switches',
  generateBundle(_, bundle) {
    for (const { isEntry, fileName } of Object.values(bundle)) {
      if (!isEntry) continue
      const switchName = fileName.replace(/\.js$/, '.switch.js')
      const development = posix.relative(posix.dirname(`native/${fileName}`), `cjs/${fileName}`)
      const source = `'use strict';

if (process.env.NODE_ENV === 'production') {
  module.exports = require('./${posix.basename(fileName)}');
} else {
  module.exports = require('${development}');
}
`
      this.emitFile({ type: 'asset', fileName: switchName, source })
    }
  },
}
