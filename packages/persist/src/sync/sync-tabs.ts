import { addEffect } from '@stapel/core/internal'
import { linked } from '../lifecycle/link.js'
import type { Connect, SyncLink } from '../lifecycle/sync-link.js'
import type { Steps } from '../steps.js'
import type { TabSync } from '../types.js'
import { createQueue } from './queue.js'

function* pull(link: SyncLink): Steps {
  try {
    const record = link.isHeld() ? undefined : yield* link.read()
    if (!record) return
    link.apply(link.options().merge(yield* link.revive(record), link.state()))
    link.rebase(link.partOf(link.state()))
  } catch (cause) {
    link.report('sync', cause)
  }
}

const connect: Connect = (link) => {
  if (!link.address() || typeof BroadcastChannel === 'undefined') return undefined
  const enqueue = createQueue()
  let port: (BroadcastChannel & { unref?(): void }) | undefined
  addEffect(link.channel, () => {
    port = new BroadcastChannel(`stapel:${link.options().name}`)
    port.unref?.()
    port.onmessage = () => enqueue(pull(link))
    return () => void (port = void port?.close())
  })
  return { writing: () => () => port?.postMessage(null) }
}

/**
 * Shows each saved change in the other tabs.
 *
 * @example
 * persist(config, { name: 'cart', sync: syncTabs() })
 */
export const syncTabs = (): TabSync => linked(connect)
