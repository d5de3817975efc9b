import { captureSite, nameBatches, type FullCommit } from '@stapel/core/internal'
import type { Extension } from '../wire/protocol.js'
import type { Link } from './connect.js'
import { whenLoaded } from './loader.js'
import type { Member } from './member.js'

/**
 * Reports a store's commits to the extension, until the returned function is called. What will be
 * gone by the time the code has loaded is taken at once: the state, and each commit's call stack.
 */
export function watch(extension: Extension, member: Member): () => void {
  const { observers, state } = member.channel
  let link: Link | undefined
  const observe = (commit: FullCommit<unknown>): void => {
    const site = captureSite()
    whenLoaded(() => link?.observe(commit, site))
  }
  whenLoaded((connect) => (link = connect(extension, member, state)))
  nameBatches(member.channel)
  observers.add(observe)
  return () => {
    observers.delete(observe)
    whenLoaded(() => link?.close())
  }
}
