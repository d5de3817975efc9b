import type { CommitOrigin } from '../types.js'
import type { Channel } from './channel.js'
import { isMuted } from './gate.js'
import { merge } from './merge.js'

/** An update on its way to becoming the next state. */
export interface Transition {
  /** The store or slice that it is for. */
  readonly channel: Channel
  readonly origin: CommitOrigin
  /** The state that it applies to. In a replay, that is not the channel's own. */
  readonly previous: unknown
  /** What `set` was given. */
  readonly update: unknown
  /** What `update` came to: itself, or the result of the updater. */
  value: unknown
  replace: boolean | undefined
  /** The next state, from `finish` on. It is `previous` if nothing changes. */
  next: unknown
}

export type Stage = (transition: Transition) => void

/**
 * The steps from an update to the next state, in their order. Middleware adds to a list, so its
 * place in a stack does not decide when it runs.
 */
export interface Stages {
  /** Turns `value` and `replace` into what the rule of `set` expects. Also runs for the slices below. */
  prepare: Stage[]
  /** Mends or turns down `value`, just before the rule of `set` is applied to it. */
  admit: Stage[]
  /** Completes `next`. Skipped if nothing changes. */
  finish: Stage[]
  /**
   * Watches updates of the live state, also of the slices below, and also those that change
   * nothing. Only here can it show that data was mutated in place and set again.
   */
  touched: Stage[]
  /** Takes an update through all of them. Commits nothing. */
  run: typeof merge
}

/** Runs one list of the transition's own channel, and then of each channel above it. */
function runUpwards(transition: Transition, listOf: (stages: Stages) => Stage[]): void {
  for (let at: Channel | undefined = transition.channel; at; at = at.mount?.parent) {
    if (at.stages) for (const stage of listOf(at.stages)) stage(transition)
  }
}

function createStages(channel: Channel): Stages {
  const stages: Stages = {
    prepare: [],
    admit: [],
    finish: [],
    touched: [],
    run(previous, value, replace, update) {
      const transition: Transition = {
        channel,
        origin: channel.context?.origin ?? 'program',
        previous,
        update,
        replace,
        value,
        next: previous,
      }
      runUpwards(transition, (each) => each.prepare)
      for (const stage of stages.admit) stage(transition)
      transition.next = merge(
        previous,
        transition.value,
        transition.replace,
        update,
        channel.initial,
      )
      if (transition.next !== previous) for (const stage of stages.finish) stage(transition)
      if (previous === channel.state && !isMuted(channel))
        runUpwards(transition, (each) => each.touched)
      return transition.next
    },
  }
  return stages
}

export const stagesOf = <T>(channel: Channel<T>): Stages =>
  (channel.stages ??= createStages(channel as Channel))

/** What `state` would become if it were set to `value`. Commits nothing. */
export const nextState = <T>(
  channel: Channel<T>,
  state: unknown,
  value: unknown,
  replace?: boolean,
): unknown => stagesOf(channel).run(state, value, replace, value)
