// What a session does as time passes. Time is counted in ticks, which stop while the page is frozen.
import { isSettled } from '../protocol/log.js'
import { knows, placeOrphans } from '../protocol/receive.js'
import { DELIVERY, tick } from '../protocol/replica.js'
import { noteCheck } from '../protocol/trail.js'
import { announce, follow } from './follow.js'
import { confirmGuess } from './guesses.js'
import { catchUp, inspect, isUpToDate, runReported } from './record.js'
import { hello, isWriting, post, type Session } from './session.js'
import { suppliesFor } from './supplies.js'

export function needsTicks({ replica, calm, guesses, unknown }: Session): boolean {
  return (
    calm !== undefined ||
    !!replica.former ||
    replica.read?.ticks !== undefined ||
    guesses.length + unknown.size > 0 ||
    !isSettled(replica.log)
  )
}

/** Asks for what this tab lacks, and names its head for tabs that have joined lately. */
function compareHeads(session: Session): void {
  const { replica, unknown } = session
  const { log } = replica
  // An answer might be turned down for now.
  if (replica.former && log.lineage > replica.former.lineage) return
  if (replica.read?.ticks !== undefined) return
  const lacksHead = [...unknown.values()].some(
    ({ head, lineage }) =>
      lineage < log.lineage || (lineage === log.lineage && !!head && !knows(replica, head)),
  )
  unknown.clear()
  if (lacksHead || (replica.quiet === DELIVERY + 3 && !isSettled(log))) hello(session)
  else if (session.isGreeted && session.toldHead !== log.head.id) post(session, { kind: 'here' })
}

/** Looks at the record if it is in doubt, and otherwise waits until no message can be on its way. */
function checkRecord(session: Session): void {
  const { replica, guesses } = session
  if (session.calm === undefined || ++session.calm < 2 || !isUpToDate(session)) return
  const isLate = session.calm > DELIVERY
  if (session.isSuspect || (session.isDoubtful && isLate)) {
    session.calm = 0
    return runReported(session, inspect(session, session.isSuspect ? 'calm' : 'late'))
  }
  if (!isLate || guesses.length || !isSettled(replica.log)) return
  session.calm = undefined
  if (isWriting(session)) return
  noteCheck(replica.trail, replica.log.head.reach)
  replica.orphans.clear()
  session.isGreeted = false
}

/** The other tabs get the edits too, so that they complete them or give up as well. */
function giveUp(session: Session): void {
  const { replica } = session
  if (replica.log.tips.length > 1) replica.host.conflict(['state'])
  post(session, { kind: 'here', ...suppliesFor(replica, []) })
  catchUp(session)
}

export function onTick(session: Session): void {
  if (session.isCatchingUp) return
  announce(session)
  for (const guess of session.guesses) guess.ticks++
  const [oldest] = session.guesses
  if (oldest && oldest.ticks > DELIVERY && isUpToDate(session, true)) confirmGuess(session)
  placeOrphans(session.replica)
  if (!tick(session.replica)) return giveUp(session)
  follow(session)
  compareHeads(session)
  checkRecord(session)
  session.wake()
}
