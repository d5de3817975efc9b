// Who hears a commit, and when.
//
// Every subscriber hears every commit, in order. When a listener calls `set`, the new commit is
// delivered before that `set` returns to each listener that has begun hearing the outermost commit.
// So a listener that guards itself with a flag hears its own change while the flag is up, as it
// does in Zustand. The other listeners hear both commits afterwards.
import { loopMessage } from '../checks.js'
import { DEV } from '../environment.js'
import type { StoreApi } from '../types.js'
import type { Channel } from './channel.js'
import type { FullCommit } from './commit.js'

// Deeper than this, a commit waits in the queue, so that a long chain does not overflow the stack.
const MAX_DEPTH = 250
// How often subscribers may answer with a commit that has to wait, before it counts as a loop.
// Zustand overflows the call stack sooner, so a chain that ends there ends here.
const MAX_ROUNDS = 5000

type Subscriber<A> = (first: A, second: A) => void

/** A place in the list of a store's commits. The last is empty, and waits for the next commit. */
interface Link<T> {
  commit?: FullCommit<T>
  next?: Link<T>
}

interface Subscription<T> {
  listener: Subscriber<T>
  /** The first commit that it has not heard. */
  unheard: Link<T>
}

/* eslint-disable no-var -- V8 checks a captured `let` at each use, which costs a tenth of a `set` */

/** Gives `channel` its `publish`, and returns the `subscribe` of its store. */
export function createDelivery<T>(channel: Channel<T>): StoreApi<T>['subscribe'] {
  var subscriptions = new Map<Subscriber<T>, Subscription<T>>()
  // Between deliveries all four are the empty link, so no commit is kept.
  var last: Link<T> = {}
  var outermost = last
  var unobserved = last
  var newest = last
  var depth = 0
  var rounds = 0
  // What subscribers threw. Each `set` throws the first that arose in its own delivery.
  var errors: unknown[] = []

  var call = <A>(subscriber: Subscriber<A>, first: A, second?: A): void => {
    const before = last
    try {
      subscriber(first, second!)
    } catch (error) {
      errors.push(error)
    }
    if (last !== before && (depth === MAX_DEPTH || unobserved.next)) rounds++
  }

  var tellListeners = (link: Link<T>): void => {
    // A commit that is delivered at once pays for one that has to wait.
    rounds--
    // Again if the list grew, since a commit that had to wait has reached only its maker.
    for (let known = link; known !== last;) {
      known = last
      for (const subscription of subscriptions.values()) {
        if (link !== outermost && subscription.unheard === outermost) continue
        for (let place; (place = subscription.unheard).next;) {
          subscription.unheard = place.next
          call(subscription.listener, place.commit!.state, place.commit!.previous)
        }
      }
    }
  }

  // As a key it has its name in WebKit's call stacks too, where action names find their way by it.
  Object.assign(channel, {
    publish(commit: FullCommit<T>) {
      if (rounds > MAX_ROUNDS) {
        channel.state = commit.previous
        throw Error(DEV ? loopMessage(channel.name) : 'setState loop')
      }
      const link = (newest = last)
      const { context } = channel
      commit.cause ??= outermost.commit
      link.commit = commit
      link.next = last = {}
      // An observer made this commit, and the loop that called that observer will get here.
      if (link !== unobserved) return

      const { length } = errors
      channel.context = undefined
      for (; unobserved.next; unobserved = unobserved.next) {
        for (const observer of channel.observers) call(observer, unobserved.commit!)
      }
      if (depth++ < MAX_DEPTH) tellListeners(link)
      depth--
      channel.context = context

      if (link === outermost) {
        outermost = newest = last
        rounds = 0
      }
      if (errors.length > length) throw errors.splice(length)[0]
    },
  })

  return (listener) => {
    // As in Zustand, one that subscribes during a delivery hears the newest commit.
    if (!subscriptions.has(listener)) subscriptions.set(listener, { listener, unheard: newest })
    return () => {
      if (subscriptions.has(listener)) subscriptions.get(listener)!.unheard = {}
      return subscriptions.delete(listener)
    }
  }
}
