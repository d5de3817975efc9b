// A session's ties to the page: its channel, its timer, and the page's comings and goings.
import type { Address, SyncLink } from '../../lifecycle/sync-link.js'
import { listenTo } from '../../listen.js'
import { isSettled } from '../protocol/log.js'
import { force } from '../protocol/replica.js'
import { capture, createDraft } from '../store/draft.js'
import { needsTicks, onTick } from './clock.js'
import { follow, publishDraft } from './follow.js'
import { handle } from './inbox.js'
import type { Absence, Message } from './messages.js'
import { greetOldTabs, hearOldTab, type OldMessage } from './old-tabs.js'
import { catchUp, holdsData, inspect, onForeignWrite, runReported } from './record.js'
import { createSession, hasCompany, hello, isLive, post, suspect, type Session } from './session.js'
import { lastWords, suppliesFor } from './supplies.js'
import { createWitness, screen } from './witness.js'

const TICK = 250

/** In Node, an open channel or a timer would keep the process alive. */
const unref = (handle: unknown): void => (handle as { unref?(): void }).unref?.()

export function openSession(link: SyncLink, address: Address, state: unknown): Session {
  let timer: ReturnType<typeof setTimeout> | undefined
  const isRunning = (): boolean => !!session.send && !session.absence && isLive(session)
  function wake(): void {
    if (!isRunning()) timer = void clearTimeout(timer)
    else if (!timer && needsTicks(session)) {
      timer = setTimeout(() => {
        timer = undefined
        if (isRunning()) onTick(session)
      }, TICK)
      unref(timer)
    }
  }
  const draft = createDraft(link, address.layer, state)
  const session = createSession({ link, address, draft, wake })
  session.isBlank = !holdsData(session, draft.floor)
  session.hasSeenRecord ||= !session.isBlank
  if (!address.layer.sharedAs) session.witness = createWitness(session)
  return session
}

function onMessage(session: Session, data: (Message | OldMessage) & { isCourtesy?: true }): void {
  const { name, layer } = session.address
  if (!isLive(session) || !data || data.isCourtesy) return
  if ('stamps' in data) return hearOldTab(session, data)
  if (data.name !== name || data.sharedAs !== layer.sharedAs || data.from === session.id) return
  if (session.witness) screen(session, data)
  else handle(session, data)
}

/** Publishes all that this tab has, which has to go out before its farewell does. */
function windUp(session: Session, absence: Absence, isAsked?: boolean): void {
  const { draft, link, replica } = session
  capture(draft)
  if (draft.wanted !== draft.floor && !isAsked) link.save()
  publishDraft(session)
  // The edits that it was keeping for others would go with it.
  if (absence === 'left' && !hasCompany(session) && !isSettled(replica.log)) force(replica)
  follow(session)
}

/** Says that this tab will not answer, so that none waits for it. With `isAsked`, it has saved. */
function goAway(session: Session, absence: Absence, isAsked?: boolean): void {
  const { replica, address, witness } = session
  if (session.absence === 'left') return
  if (isLive(session)) windUp(session, absence, isAsked)
  session.absence = absence
  // Only localStorage answers in time for a last look.
  if (address.layer.sharedAs === 'localStorage' && session.isSuspect && !isAsked) {
    runReported(session, inspect(session))
  }
  const recent = absence === 'left' ? lastWords(replica) : []
  // A stranger may be about to find that it shares the storage, and then has nobody left to ask.
  const isWanted = session.isGreeted || (witness?.strangers.size && session.write)
  const isSupplier = isWanted && !session.clearedAt && !session.isEmptied
  post(session, { kind: 'here', ...(isSupplier ? suppliesFor(replica, []) : { recent }) })
}

/**
 * A page's timers may run on after `pagehide`, and then nothing tells when it ends. So each change
 * that they make is saved and handed on at once.
 */
export function leaveAgain(session: Session): void {
  if (session.absence !== 'left' || !session.send || !isLive(session)) return
  const { lastEdit } = session.replica
  windUp(session, 'left')
  if (lastEdit !== session.replica.lastEdit)
    post(session, { kind: 'here', recent: lastWords(session.replica) })
}

/** A frozen page gets its messages late, but it gets them. One that was cached has missed them. */
function comeBack(session: Session, hasMissed: boolean): void {
  if (!isLive(session) || (!hasMissed && session.absence !== 'frozen')) return
  session.absence = undefined
  if (hasMissed) return catchUp(session)
  hello(session)
  suspect(session)
}

function watchPage(session: Session): () => void {
  const { window: page, document } = globalThis
  const listeners: [EventTarget | undefined, string, (event: never) => void][] = [
    [page, 'pagehide', () => goAway(session, 'left')],
    [document, 'freeze', () => goAway(session, 'frozen')],
    [document, 'resume', () => comeBack(session, false)],
    [page, 'pageshow', (event: PageTransitionEvent) => comeBack(session, event.persisted)],
    [
      page,
      'storage',
      ({ key }: StorageEvent) =>
        key === session.address.name && isLive(session) && onForeignWrite(session),
    ],
  ]
  const listen = (isOn: boolean): void =>
    listeners.forEach(([target, type, hear]) => listenTo(target, type, hear, isOn))
  listen(true)
  return () => listen(false)
}

/** Joins the other tabs, and returns the way to leave them. */
export function connect(session: Session): () => void {
  const hasChannel = typeof BroadcastChannel !== 'undefined'
  const port = hasChannel ? new BroadcastChannel(`stapel:${session.address.name}`) : undefined
  const unwatch = watchPage(session)
  session.send = (message) => port?.postMessage(message)
  if (port) {
    unref(port)
    port.onmessage = ({ data }) => onMessage(session, data)
  }
  if (session.absence) comeBack(session, true)
  else hello(session, true)
  greetOldTabs(session)

  return () => {
    // Whatever ends or stops a session has asked for a write of what was pending.
    goAway(session, 'left', true)
    unwatch()
    session.send = undefined
    session.wake()
    port?.close?.()
  }
}
