import { chromiumPath } from '../chromium.mjs'
import { firefoxPath, webkitPaths } from './paths.mjs'

/** The browser engines, whether each is installed, and how to get one that is not. */
export const ENGINES = [
  {
    name: 'Chromium',
    installed: !!chromiumPath,
    canFreeze: true,
    remedy: 'Put it on PATH or set CHROMIUM_PATH.',
  },
  { name: 'Firefox', installed: !!firefoxPath, remedy: 'Put it on PATH or set FIREFOX_PATH.' },
  {
    name: 'WebKit',
    installed: !!webkitPaths,
    remedy: 'Install WebKitWebDriver and Xvfb (in Debian, webkit2gtk-driver and xvfb).',
  },
]
