import type { StoreApi } from '@stapel/core'
import { channelOf, DEV, stagesOf, type Config, type LooseSet } from '@stapel/core/internal'
import { computed } from '@stapel/track'
import { memoiserOf } from '@stapel/track/internal'
import { checkName } from '../checks.js'
import { getterFor, overriding, type Derivation } from './derive.js'
import { keepActions } from './keep-actions.js'

export type Define = (set: LooseSet, get: () => unknown, api: StoreApi<unknown>) => object

/** One link of a slice's chain of calls. */
export type Link = { derivations: Record<string, Derivation> } | { define: Define }

/** The config function of a slice whose state holds its data, derived values and actions. */
export function objectConfig(data: object, links: Link[]): Config<unknown> {
  return computed((set, get, api) => {
    const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(data)
    const assemble = (): object => Object.defineProperties({}, properties)
    const add = (key: string, property: PropertyDescriptor): void => {
      if (DEV) checkName(data, key)
      properties[key] = { ...property, enumerable: true, configurable: true }
    }
    const actions: Record<string, unknown> = {}
    let defining = true
    const getSoFar = Object.assign(() => (defining ? assemble() : get()), get)

    for (const link of links) {
      if ('define' in link) {
        for (const [key, value] of Object.entries(link.define(set as LooseSet, getSoFar, api)))
          add(key, { value: (actions[key] = value), writable: true })
      } else {
        for (const [key, derivation] of Object.entries(link.derivations)) {
          const earlier = properties[key]?.get
          const derive = earlier ? overriding(derivation, key, earlier) : derivation
          add(key, { get: getterFor(derive, memoiserOf(get)) })
          delete actions[key]
        }
      }
    }
    defining = false
    keepActions(channelOf(api), actions)
    return assemble() as unknown
  })
}

/** The config function of a slice whose state is one value, so that its actions go on the store. */
export function valueConfig(value: unknown, links: Link[]): Config<unknown> {
  return (set, get, api) => {
    stagesOf(channelOf(api)).admit.push((transition) => {
      // An array or a Map has no keys to merge. An updater that returned nothing replaces nothing.
      transition.replace = transition.value !== undefined || undefined
    })

    const store = Object.assign(api, { actions: {} })
    for (const link of links) {
      if ('define' in link)
        store.actions = { ...store.actions, ...link.define(set as LooseSet, get, store) }
    }
    return value
  }
}
