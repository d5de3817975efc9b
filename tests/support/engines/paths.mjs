import { existsSync, readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const firstFile = (folders, names) =>
  names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)

const onPath = (...names) => firstFile((process.env.PATH ?? '').split(delimiter), names)

function setting(variable) {
  const path = process.env[variable]
  if (path && !existsSync(path)) throw new Error(`${variable} is ${path}, which does not exist.`)
  return path || undefined
}

function findMiniBrowser() {
  const architectures = existsSync('/usr/lib') ? readdirSync('/usr/lib') : []
  const folders = architectures.filter((name) => name.includes('-linux-'))
  return firstFile(
    [...folders.map((name) => join('/usr/lib', name)), '/usr/lib', '/usr/libexec'],
    ['webkit2gtk-4.1/MiniBrowser', 'webkitgtk-6.0/MiniBrowser', 'webkit2gtk-4.0/MiniBrowser'],
  )
}

export const firefoxPath = setting('FIREFOX_PATH') ?? onPath('firefox-esr', 'firefox')

const webkit = {
  driver: onPath('WebKitWebDriver'),
  display: onPath('Xvfb'),
  browser: setting('WEBKIT_PATH') ?? findMiniBrowser(),
}

/** Undefined unless all three programs are there. */
export const webkitPaths = Object.values(webkit).every(Boolean) ? webkit : undefined
