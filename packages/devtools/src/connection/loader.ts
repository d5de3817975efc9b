import { connect } from './connect.js'

export type Connect = typeof connect

/**
 * Runs `job` with the code that talks to the extension. This is the only way in to that code, so
 * that the build can leave it out by putting `loader.production.ts` in the place of this file.
 */
export const whenLoaded = (job: (loaded: Connect) => void): void => job(connect)
