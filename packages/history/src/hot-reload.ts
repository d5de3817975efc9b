// Development only.
import { onHotReload, type Channel } from '@stapel/core/internal'
import type { Records } from './history.js'

/**
 * Has the store that replaces this one after an edit of its file go on with the same steps. A step
 * takes back only what it changed, so it leaves the new actions and keys alone.
 */
export function handOverSteps(channel: Channel, records: Records, announce: () => void): void {
  onHotReload(channel, 'history', {
    own: records,
    inherit({ timeline, foreign }) {
      records.timeline.past.splice(0, Infinity, ...timeline.past)
      records.timeline.future.splice(0, Infinity, ...timeline.future)
      records.foreign = foreign
      announce()
    },
  })
}
