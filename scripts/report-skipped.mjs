import { chromiumPath } from '../tests/support/chromium.mjs'

if (!chromiumPath) {
  console.warn(
    '\nBrowser tests were SKIPPED: Chromium was not found. Put it on PATH or set CHROMIUM_PATH.\n',
  )
}
