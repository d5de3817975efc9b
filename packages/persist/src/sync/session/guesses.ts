// What a tab shows beyond its head: changes found in the storage, and its edits on top of those.
import { mergeThreeWay } from '@stapel/core/internal'
import type { Sides } from '../data/excerpt.js'
import { mask } from '../data/mask.js'
import { isSameData } from '../data/same-data.js'
import { bothAdded, rebase } from '../protocol/rebase.js'
import { commitFind } from '../protocol/replica.js'
import { holds, reachOf, type Delta } from '../protocol/revision.js'
import { isWellAfter } from '../protocol/stamp.js'
import { recentOf, touchesOf, type Trace } from '../protocol/trail.js'
import type { Guess, Session } from './session.js'

const MAX_COMPARED = 100

/** Takes out of `guess` the places that `touches` change. False if nothing is left. */
export function narrow(guess: Guess, touches: Sides[]): boolean {
  guess.after = mask(guess.before, guess.after, touches)
  return !isSameData(guess.after, guess.before)
}

/** Takes out of `guess` what the changes of tabs account for. False if nothing is left. */
export function isUnclaimed({ id, replica }: Session, guess: Guess): boolean {
  const { foundAt } = guess
  const mayBeIn = ({ news }: Trace): boolean => {
    const isOwn = news.edit && id in news.reach
    const isEarlier = isOwn ? news.id < foundAt : !isWellAfter(news.id, foundAt)
    // What was done before this lineage began is known only from the record.
    return isEarlier && news.id > replica.log.lineage
  }
  return narrow(guess, touchesOf(replica, mayBeIn))
}

/**
 * Whether `found` lacks an edit of this tab's that another may not have seen. That is most likely the
 * write of a tab whose message is on its way, and the user should not see their work come and go.
 */
export function undoesOwnEdit({ replica, tabs }: Session, found: unknown): boolean {
  const { log, trail } = replica
  const hasPeers = [...tabs.values()].some(({ absence }) => absence !== 'left')
  const traces = hasPeers ? [...trail.traces.values()] : recentOf(trail)
  const own = traces.filter(({ id }) => log.edits.get(id)?.isOwn).slice(-MAX_COMPARED)
  return own.some(({ sides: [before, after] }) => {
    const merged = mergeThreeWay(before, after, found, ({ theirs }) => theirs)
    return !bothAdded(before, after, found) && !isSameData(merged, found)
  })
}

/** The snapshot that this tab's next changes start from. */
export function floorOf({ id, replica, guesses }: Session): unknown {
  const { head, edits } = replica.log
  const layers = guesses.map((guess): [string, Delta] => [guess.foundAt, guess])
  for (const edit of replica.lastEdit > reachOf(head, id) ? edits.values() : []) {
    if (edit.isOwn && !holds(head, edit)) layers.push([edit.id, edit])
  }
  layers.sort(([a], [b]) => (a < b ? -1 : 1))
  return layers.reduce((state, [, delta]) => rebase(delta, state).state, head.state)
}

/** Publishes the oldest guess, which no tab has claimed. */
export function confirmGuess(session: Session): void {
  const { replica } = session
  const guess = session.guesses.shift()!
  commitFind(replica, rebase(guess, replica.log.head.state).state, guess.foundAt)
}
