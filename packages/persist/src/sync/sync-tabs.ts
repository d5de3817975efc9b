import { addEffect, type FullCommit } from '@stapel/core/internal'
import { linked } from '../lifecycle/link.js'
import type { SyncHooks, SyncLink } from '../lifecycle/sync-link.js'
import { attempt } from '../objects.js'
import type { TabSync } from '../types.js'
import { connect, leaveAgain, openSession } from './session/connection.js'
import { mayRace, type Session } from './session/session.js'
import { announceClear, mergeFound, soon, startWrite } from './session/writes.js'
import { capture, MAX_CHANGES, note } from './store/draft.js'
import { completed } from './store/view.js'

/** Collects the changes made while writes are held, and returns the way to take them. */
function watchEarly(link: SyncLink): () => FullCommit<unknown>[] {
  let early: FullCommit<unknown>[] = []
  link.channel.observers.add((commit) => {
    if (link.isHeld() && commit.origin === 'program' && early.length <= MAX_CHANGES) {
      early.push(commit)
    }
  })
  return () => {
    const changes = early
    early = []
    return changes
  }
}

function attach(link: SyncLink): SyncHooks {
  const takeEarly = watchEarly(link)
  let session: Session | undefined
  let disconnect: (() => void) | undefined
  let isRunning = false

  function plug(isOn: boolean): void {
    disconnect?.()
    disconnect = isOn && session ? connect(session) : undefined
  }

  function close(): void {
    plug(false)
    if (session) session.isEnded = true
    session = undefined
  }

  function open(base: unknown): void {
    close()
    const [address, changes] = [link.address(), takeEarly()]
    const state = completed(link, link.channel.state, base, 'hydration')
    // A state that cannot be saved is reported when it is written.
    session = address && attempt(() => openSession(link, address, state))
    if (session && base !== link.state()) {
      session.draft.changes = changes
      capture(session.draft)
    }
    plug(isRunning)
  }

  link.api.onHydrate(close)
  addEffect(link.channel, () => {
    plug((isRunning = true))
    return () => plug((isRunning = false))
  })

  return {
    opened: open,
    left: close,
    changed(commit) {
      if (!session) open(commit ? commit.previous : link.state())
      const current = session
      if (!current) return
      note(current.draft, commit)
      if (current.absence) soon(() => leaveAgain(current))
    },
    cleared() {
      if (!session) open(link.state())
      if (session) announceClear(session)
    },
    writing(record, name, recheck) {
      if (!session || session.address.name !== name) return undefined
      if (recheck) session.draft.view.sources = {}
      return startWrite(session, record)
    },
    mayRace: () => !!session && mayRace(session),
    merge: (base, ours, theirs) => mergeFound(session, base, ours, theirs),
  }
}

/**
 * Keeps the saved state equal in all tabs that share the storage. Changes made at the same time are
 * merged, and where two changed one value, an updater function is run again on the other's result.
 *
 * @example
 * persist(config, { name: 'cart', sync: syncTabs() })
 */
export const syncTabs: { (): TabSync; $$uncalled?: 'write syncTabs()' } = () => linked(attach)
