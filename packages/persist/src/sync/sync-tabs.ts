import { addEffect } from '@stapel/core/internal'
import type { Connect } from '../persistence.js'
import type { Reading } from '../read-record.js'
import type { Steps } from '../steps.js'
import type { TabSync } from '../types.js'
import { createQueue } from '../write-queue.js'
import { createProtocol, type Message, type Protocol } from './protocol.js'
import { createReplica } from './replica.js'

// Milliseconds for the message of a write to catch up with its `storage` event.
const MESSAGE_DELAY = 250

function openPort(name: string): BroadcastChannel | undefined {
  if (typeof BroadcastChannel === 'undefined') return undefined
  const port: BroadcastChannel & { unref?(): void } = new BroadcastChannel(`stapel:${name}`)
  // In Node, an open one keeps the process alive.
  port.unref?.()
  return port
}

const connect: Connect = (persistence, api) => {
  const { channel } = persistence
  if (!persistence.draft.options.storage) return
  const replica = createReplica(persistence)
  const enqueue = createQueue()
  let name: string
  let protocol: Protocol
  let port: BroadcastChannel | undefined
  let running = false
  let hasPeers = false

  function post(message: Message): void {
    // A write may finish after the store's provider has let go of it.
    const sender = port ?? openPort(name)
    sender?.postMessage(message)
    if (sender !== port) sender?.close()
  }

  /** One at a time and in order, and never on top of a state that has not been hydrated. */
  function* handle(steps: Steps, from = name): Steps {
    while (api.status() === 'loading') yield api.ready()
    if (persistence.early || from !== persistence.draft.options.name) return
    try {
      yield* steps
    } catch (cause) {
      persistence.report('sync', cause)
    }
  }

  /** A newer app has written. Holds writes at once; the read then finds the record and says so. */
  function stepBack(): Promise<void> {
    persistence.early = []
    return api.rehydrate()
  }

  function* receive(message: Message): Steps {
    hasPeers = true
    if (message.kind !== 'wrote' || message.version <= (persistence.draft.options.version ?? 0)) {
      return yield* protocol.receive(message)
    }
    yield stepBack()
  }

  function* receiveStored(onDoubt?: () => void): Steps {
    const reading: Reading = {}
    try {
      yield* replica.pull(undefined, reading, onDoubt)
    } catch (cause) {
      if (reading.code !== 'newer') throw cause
      yield stepBack()
    }
  }

  // For writers that do not take part, such as a tab that still runs Zustand. Among peers these
  // events would do harm: a stale overwrite looks like a change back.
  const onStorage = ({ key }: StorageEvent): void => {
    if (key === name && !hasPeers) enqueue(handle(receiveStored(port && lookAgain)))
  }

  /** A change back is taken only if its writer does not turn out to be a peer. */
  function lookAgain(): void {
    setTimeout(() => running && !hasPeers && enqueue(handle(receiveStored())), MESSAGE_DELAY)
  }

  function listen(): void {
    port?.close()
    port = running ? openPort(name) : undefined
    if (!port) return
    port.onmessage = ({ data }: MessageEvent<Message>) => {
      if (data?.stamps) enqueue(handle(receive(data)))
    }
    protocol.hello()
  }

  function join(): void {
    name = persistence.draft.options.name
    protocol = createProtocol(persistence, replica, post)
    hasPeers = false
  }

  join()
  replica.loaded()
  api.onHydrate(() => {
    // A hydration that fails, or changes nothing, makes no commit.
    replica.loaded()
    if (name !== persistence.draft.options.name) {
      join()
      listen()
    } else if (port) protocol.hello()
  })
  channel.observers.add(({ origin }) => {
    // Writes are released just before this persist's own hydration, and not for another's.
    if (origin === 'hydration' && !persistence.early && api.status() === 'loading') replica.loaded()
  })
  addEffect(channel, () => {
    running = true
    listen()
    const page = globalThis.window
    page?.addEventListener?.('storage', onStorage)
    return () => {
      running = false
      listen()
      page?.removeEventListener?.('storage', onStorage)
    }
  })
}

/**
 * Shows each saved change in the other tabs. Changes merge per top-level key: the latest wins, and
 * keys that did not change keep their identity.
 *
 * @example
 * persist(config, { name: 'cart', sync: syncTabs() })
 */
export const syncTabs = (): TabSync => connect as TabSync
