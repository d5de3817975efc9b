// A transaction that is committed at once needs nothing more of its page, which may then close or
// be frozen without losing it or blocking other tabs. But two engines mishandle a request that fails
// after that, and nothing short of causing the damage would tell them apart from the rest.
import { isBlob } from './values/attachments.js'

export const isWebKit = (): boolean =>
  /AppleWebKit(?!.*Chrome)/.test(globalThis.navigator?.userAgent)

// Kept, since to ask again would show in the time of a small write.
let isFirefox: boolean | undefined

/** Firefox commits the rest of a transaction, unless the request that has failed is its last. */
export const commitsDespiteFailure = (): boolean =>
  (isFirefox ??= 'InternalError' in globalThis || /Gecko\//.test(globalThis.navigator?.userAgent))

/** WebKit may refuse a Blob, and then a committed transaction blocks the database for good. */
export const mayBeRefused = (value: unknown): boolean =>
  Array.isArray(value) && isWebKit() && value.some(isBlob)
