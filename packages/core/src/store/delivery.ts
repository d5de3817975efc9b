// Who hears a commit, and when.
//
// Every subscriber hears every commit, in order. When a listener calls `set`, the new commit is
// delivered before that `set` returns to each listener that has begun hearing the outermost commit.
// So a listener that guards itself with a flag hears its own change while the flag is up, as it
// does in Zustand. The other listeners hear both commits afterwards.
import type { StoreApi } from '../types.js'
import type { Channel } from './channel.js'
import type { FullCommit } from './commit.js'

// Deeper than this, a commit waits in the queue, so that a long chain does not overflow the stack.
const MAX_DEPTH = 250
// How often subscribers may answer with a commit that has to wait, before it counts as a loop.
// Zustand overflows the call stack sooner, so a chain that ends there ends here.
const MAX_ROUNDS = 5000

type Subscriber<A> = (first: A, second: A) => void

interface Subscription<T> {
  listener: Subscriber<T>
  /** How many of the store's commits are behind it. Infinite once it has unsubscribed. */
  heard: number
}

/* eslint-disable no-var -- V8 checks a captured `let` at each use, which costs a tenth of a `set` */

/** Gives `channel` its `publish`. `isLooping` tells whether subscribers answer each other without end. */
export function createDelivery<T>(
  channel: Channel<T>,
): [subscribe: StoreApi<T>['subscribe'], isLooping: () => boolean] {
  var subscriptions = new Map<Subscriber<T>, Subscription<T>>()
  // The outermost commit and those made in answer to it, and how many commits came before them.
  var queue: FullCommit<T>[] = []
  var earlier = 0
  // How many in the queue the observers have had. It lags only while one of them runs.
  var observed = 0
  var depth = 0
  var rounds = 0
  // The first error of a subscriber, which the outermost `set` throws.
  var errors: unknown[] = []

  var call = <A>(subscriber: Subscriber<A>, first: A, second?: A): void => {
    const { length } = queue
    try {
      subscriber(first, second!)
    } catch (error) {
      errors[0] ??= error
    }
    // An answer that was delivered at once pays for one that has to wait.
    if (queue.length > length) rounds += depth === MAX_DEPTH || observed < length ? 1 : -1
  }

  var tellListeners = (isOutermost: boolean): void => {
    // Again if the queue grew, since a commit that had to wait has reached only its maker.
    let known = 0
    while (known < queue.length) {
      known = queue.length
      for (const subscription of subscriptions.values()) {
        if (!isOutermost && subscription.heard === earlier) break
        while (subscription.heard - earlier < queue.length) {
          const { state, previous } = queue[subscription.heard++ - earlier]!
          call(subscription.listener, state, previous)
        }
      }
    }
  }

  channel.publish = (commit) => {
    const place = queue.push(commit) - 1
    if (place) commit.cause = queue[0]
    // An observer made this commit, and the loop that called that observer will get here.
    if (place > observed) return
    const { context } = channel
    channel.context = undefined
    for (; observed < queue.length; observed++) {
      if (channel.observers.size)
        for (const observer of channel.observers) call(observer, queue[observed]!)
    }
    if (depth++ < MAX_DEPTH) tellListeners(!place)
    depth--
    channel.context = context
    if (place) return
    // Faster than a new array, or than setting the length.
    while (queue.pop()) earlier++
    observed = rounds = 0
    if (errors.length) throw errors.pop()
  }

  var subscribe = (listener: Subscriber<T>): (() => boolean) => {
    if (!subscriptions.has(listener)) subscriptions.set(listener, { listener, heard: earlier })
    return () => {
      if (subscriptions.has(listener)) subscriptions.get(listener)!.heard = Infinity
      return subscriptions.delete(listener)
    }
  }

  return [subscribe, () => rounds > MAX_ROUNDS]
}
