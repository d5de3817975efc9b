// A session's ties to the page: its channel, its timer, and the page's comings and goings.
import type { Address, SyncLink } from '../../lifecycle/sync-link.js'
import { toWhole } from '../protocol/news.js'
import { force, isSettled, tick } from '../protocol/replica.js'
import { newStamp } from '../protocol/stamp.js'
import { capture, createDraft } from '../store/draft.js'
import { announce, endGuess, follow, isGuessOld, publishDraft, rewriteIfDue } from './follow.js'
import { ask, handle } from './inbox.js'
import type { Message } from './messages.js'
import { greetOldTabs, hearOldTab, type OldMessage } from './old-tabs.js'
import { catchUp, inspect, pursue, runReported, suspect } from './outside.js'
import { createSession, hello, isLive, post, presentTabs, type Session } from './session.js'
import { createWitness, screen } from './witness.js'

const TICK = 250
// Ticks after which a tab that does not answer counts as gone, and a guess as right.
const PATIENCE = 20

/** In Node, an open channel or a timer would keep the process alive. */
const unref = (handle: unknown): void => (handle as { unref?(): void }).unref?.()

function needsTicks(session: Session): boolean {
  const { replica, isSuspect, inquiry, guess, unknown, owesHello, asked, rewrite } = session
  const waiting = [isSuspect, inquiry, guess, unknown, owesHello, asked.size, rewrite === 'due']
  return waiting.some(Boolean) || replica.work + replica.orphans.size > 0 || !isSettled(replica)
}

function onTick(session: Session): void {
  const { replica, inquiry, guess, unknown } = session
  announce(session)
  session.asked.clear()
  session.unknown = undefined
  if (unknown && !replica.log.revisions.has(unknown.revision))
    ask(session, unknown.tab, unknown.revision)
  if (guess && ++guess.ticks > PATIENCE) endGuess(session, true)
  tick(replica)
  follow(session)
  rewriteIfDue(session, true)
  if (session.owesHello) hello(session)
  session.owesHello = false
  if (inquiry && inquiry === session.inquiry) {
    // Not at the first tick, which leaves time for a tab that has yet to be heard at all.
    if (++inquiry.ticks > 1) pursue(session, inquiry.ticks > PATIENCE)
  } else if (session.isSuspect && replica.quiet > 1 && isSettled(replica)) {
    runReported(session, inspect(session))
  }
}

export function openSession(link: SyncLink, address: Address, state: unknown): Session {
  let timer: unknown
  function wake(): void {
    if (timer || !session.send || session.isAway || !isLive(session) || !needsTicks(session)) return
    timer = setTimeout(() => {
      timer = undefined
      if (session.send && !session.isAway && isLive(session)) onTick(session)
    }, TICK)
    unref(timer)
  }
  const draft = createDraft(link, address.layer, state)
  const session = createSession({ link, address, draft, wake })
  if (!address.layer.sharedAs) session.witness = createWitness(session)
  return session
}

function onMessage(session: Session, data: (Message | OldMessage) & { isCourtesy?: true }): void {
  const { name, layer } = session.address
  if (!isLive(session) || !data || data.isCourtesy) return
  if ('stamps' in data) return hearOldTab(session, data)
  if (data.name !== name || data.sharedAs !== layer.sharedAs || data.port === session.id) return
  if (session.witness) screen(session, data)
  else handle(session, data)
}

/** Says that this tab will not answer, so that none waits for it. */
function goAway(session: Session, isAsked?: boolean): void {
  const { draft, link } = session
  if (isLive(session)) {
    // Its last edit has to go out before its farewell does.
    capture(draft)
    if (draft.wanted !== draft.floor && !isAsked) link.save()
    publishDraft(session)
    endGuess(session, isAsked || isGuessOld(session))
    // The edits that it was keeping for others would go with it.
    if (!presentTabs(session).length && !isSettled(session.replica)) {
      force(session.replica)
      follow(session)
    }
  }
  session.isAway = true
  // A stranger may be about to find that it shares the storage, and then has nobody left to ask.
  const isWanted = session.witness?.strangers.size && session.write && !session.clearedAt
  post(session, { kind: 'here', whole: isWanted ? toWhole(session.head) : undefined })
}

/** A frozen page gets its messages late, but it gets them. One that was cached has missed them. */
function comeBack(session: Session, hasMissed: boolean): void {
  if (!isLive(session) || (!hasMissed && !session.isAway)) return
  session.isAway = session.isCached = false
  if (hasMissed) return catchUp(session)
  session.wokeAt = newStamp()
  hello(session)
  session.isSuspect = true
  session.wake()
}

function watchPage(session: Session): () => void {
  const { window: page, document } = globalThis
  const listeners: [EventTarget | undefined, string, (event: never) => void][] = [
    [page, 'pagehide', () => goAway(Object.assign(session, { isCached: true }))],
    [document, 'freeze', () => goAway(session)],
    [document, 'resume', () => session.isCached || comeBack(session, false)],
    [page, 'pageshow', (event: PageTransitionEvent) => comeBack(session, event.persisted)],
    [
      page,
      'storage',
      ({ key }: StorageEvent) =>
        key === session.address.name && isLive(session) && suspect(session),
    ],
  ]
  const each = (method: 'addEventListener' | 'removeEventListener'): void =>
    listeners.forEach(([target, type, hear]) => target?.[method]?.(type, hear as EventListener))
  each('addEventListener')
  return () => each('removeEventListener')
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
  if (session.isAway) comeBack(session, true)
  else hello(session, { isFirst: true })
  greetOldTabs(session)

  return () => {
    // Whatever ends or stops a session has asked for a write of what was pending.
    goAway(session, true)
    unwatch()
    session.send = undefined
    port?.close?.()
  }
}
