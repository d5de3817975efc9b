// Only `syncTabs` imports this, so a store without it ships none of it.
import { Newer, versionGap } from '../errors.js'
import { savedPart } from '../objects.js'
import { gapOf, parseRecord, revive } from '../read/read-record.js'
import type { PersistApi, TabSync } from '../types.js'
import { save } from '../write/schedule.js'
import { stepAside } from '../write/protect.js'
import { markWaiting } from '../write/writer.js'
import type { Persistence } from './persistence.js'
import type { Address, Connect, SyncLink } from './sync-link.js'

function addressOf({ writer }: Persistence): Address | undefined {
  if (!writer || writer.key !== writer.options.name) return undefined
  return { name: writer.key, layer: writer.layer }
}

const createLink = (persistence: Persistence, api: PersistApi<unknown>): SyncLink => ({
  channel: persistence.channel,
  api,
  report: persistence.report,
  options: () => persistence.options,
  address: () => addressOf(persistence),
  isHeld: () => !!persistence.early,
  state: () => persistence.state,
  partOf: (state) => savedPart(persistence.options, state),
  *read() {
    const { writer } = persistence
    if (!writer) return undefined
    yield writer.tail
    return parseRecord(writer, yield writer.layer.raw.getItem(writer.key))
  },
  *revive(record) {
    const { options } = persistence
    const gap = gapOf(record, options)
    if (gap instanceof Newer) throw gap
    return yield* revive(options, record)
  },
  apply: (state) => persistence.commit(state, { origin: 'sync', action: 'persist/sync' }),
  rebase(part) {
    const { writer } = persistence
    if (!writer) return
    writer.part = undefined
    writer.outlet.rebase?.(part)
  },
  save() {
    const { writer, early } = persistence
    if (!writer || early) return undefined
    markWaiting(writer, { insist: true })
    return save(writer)
  },
  stepAside(version) {
    const { writer, options } = persistence
    if (addressOf(persistence)) stepAside(writer!, versionGap(version, options))
  },
})

/** Makes the `sync` option of `connect`. */
export const linked =
  (connect: Connect): TabSync =>
  (persistence: Persistence, api: PersistApi<unknown>) => {
    persistence.sync = connect(createLink(persistence, api))
  }
