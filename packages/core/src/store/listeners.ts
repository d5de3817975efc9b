// When a listener hears a change.
//
// Every listener hears every change, in order. When one calls `set`, the new change is delivered
// before that `set` returns to each listener that has begun hearing the outermost change. So a
// listener that guards itself with a flag hears its own change while the flag is up, as it does in
// Zustand. The other listeners hear both changes afterwards.
import { loopMessage } from '../checks.js'
import { DEV } from '../environment.js'
import type { Commit, StoreApi } from '../types.js'
import type { Channel } from './channel.js'

// Deeper than this, a change waits in the queue, so that a long chain does not overflow the stack.
const MAX_DEPTH = 250
// How often subscribers may answer with a change that has to wait, before it counts as a loop.
// Zustand overflows the call stack sooner, so a chain that ends there ends here.
const MAX_ROUNDS = 5000

type Subscriber<A> = (first: A, second: A) => void

type States<T> = Pick<Commit<T>, 'state' | 'previous'>

interface Subscription<T> {
  listener: Subscriber<T>
  /** How many of the store's changes are behind it. Infinite once it has unsubscribed. */
  heard: number
}

/** The listeners of a store, and the changes that they have yet to hear. */
export interface Listeners<T> {
  subscribe: StoreApi<T>['subscribe']
  /** Queues a change. In a loop it takes the change back and throws. Observers count their own `rounds`. */
  enqueue(change: States<T>, rounds?: number): void
  /** Delivers what is due, then throws the first of `errors`, to which it adds those of the listeners. */
  tell(errors: unknown[]): void
}

/** Calls a subscriber, whose error must not keep the next one from hearing. */
export function attempt<A>(
  errors: unknown[],
  subscriber: Subscriber<A>,
  first: A,
  second?: A,
): void {
  try {
    subscriber(first, second!)
  } catch (error) {
    errors.push(error)
  }
}

/* eslint-disable no-var -- V8 checks a captured `let` at each use, which costs a tenth of a `set` */

export function createListeners<T>(channel: Channel<T>): Listeners<T> {
  var subscriptions = new Map<Subscriber<T>, Subscription<T>>()
  // The outermost change and those made in answer to it.
  var queue: States<T>[] = []
  // How many changes came before the queue, and how many there have been in all.
  var earlier = 0
  var total = 0
  var depth = 0
  var ownRounds = 0

  return {
    subscribe(listener) {
      // As in Zustand, one that subscribes during a delivery hears the newest change.
      if (!subscriptions.has(listener))
        subscriptions.set(listener, { listener, heard: total > earlier ? total - 1 : earlier })
      return () => {
        if (subscriptions.has(listener)) subscriptions.get(listener)!.heard = Infinity
        return subscriptions.delete(listener)
      }
    },
    enqueue(change, rounds) {
      if ((rounds || ownRounds) > MAX_ROUNDS) {
        channel.state = change.previous
        throw Error(DEV ? loopMessage(channel.name, !!rounds) : 'setState loop')
      }
      queue.push(change)
      total++
    },
    tell(errors) {
      // A change that is delivered at once pays for one that has to wait.
      if (++depth <= MAX_DEPTH) ownRounds--
      // Again if there are new changes, since one that had to wait has reached only its maker.
      for (let known = 0; known < total && depth <= MAX_DEPTH;) {
        known = total
        for (const subscription of subscriptions.values()) {
          // A nested delivery is only for those that have begun.
          while (subscription.heard < total && (depth === 1 || subscription.heard > earlier)) {
            const before = total
            const { state, previous } = queue[subscription.heard++ - earlier]!
            attempt(errors, subscription.listener, state, previous)
            if (total > before && depth === MAX_DEPTH) ownRounds++
          }
        }
      }
      if (!--depth) {
        // Faster than a new array, or than setting the length.
        while (queue.pop()) earlier++
        ownRounds = 0
      }
      if (errors.length) throw errors[0]
    },
  }
}
