import { JSDOM } from 'jsdom'
import { preloadScript } from 'stapel/storage'
import { expect, test } from 'vitest'
import { record } from './support'

function load(options, text) {
  const { window } = new JSDOM(`<html class="js"><script>${preloadScript(options)}</script>`, {
    url: 'http://localhost/',
    runScripts: 'dangerously',
    beforeParse: (page) =>
      text && page[options.storage ?? 'localStorage'].setItem(options.name, text),
  })
  const { attributes } = window.document.documentElement
  expect(window.document.querySelectorAll('script')).toHaveLength(1)
  return Object.fromEntries([...attributes].map(({ name, value }) => [name, value]))
}

const dark = record({ theme: 'dark', ui: { 'font size': 12 } })

test.each([
  [{}, dark, { 'data-theme': 'dark' }],
  [{ storage: 'sessionStorage' }, `\uFEFF${dark}`, { 'data-theme': 'dark' }],
  [{ attribute: 'class' }, dark, { class: 'js dark' }],
  [{ key: ['ui', 'font size'] }, dark, { 'data-font-size': '12' }],
  [{ key: 'ui' }, dark, {}],
  [{}, undefined, {}],
  [{ fallback: 'light' }, '{"state":', { 'data-theme': 'light' }],
  [{ fallback: 'light', version: 1 }, dark, { 'data-theme': 'light' }],
  [{ version: 1 }, '{"state":{"theme":"dark"}}', { 'data-theme': 'dark' }],
])('with %o and the record %s it sets %o', (options, text, attributes) => {
  expect(load({ name: 'app', key: 'theme', ...options }, text)).toEqual({
    class: 'js',
    ...attributes,
  })
})

test('names and values stay text', () => {
  const odd = '</script><script><!--"\'`\\\u2028${1}$&'
  const options = { name: odd, key: odd, attribute: 'title', fallback: `${odd}!` }
  expect(load(options, record({ [odd]: odd })).title).toBe(odd)
  expect(load(options).title).toBe(`${odd}!`)
})

test('refuses an event handler as the attribute, and a missing key', () => {
  expect(() => preloadScript({ name: 'app', key: 'a', attribute: 'onclick' })).toThrow(/"app"/)
  expect(() => preloadScript({ name: 'app' })).toThrow(/needs a name and a key/)
})
