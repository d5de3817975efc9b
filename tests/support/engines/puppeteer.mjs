import { requireIn } from '../first-use.mjs'

export const loadPuppeteer = () => requireIn(import.meta.dirname)('puppeteer-core')
