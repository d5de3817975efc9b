// Random schedules of two to four tabs. TAB_SCHEDULES=100000 runs more of them, and TAB_SEED others.
import { expect, test } from 'vitest'
import { entriesOf, planOf, play } from './sync-schedule'

const SCHEDULES = Number(process.env.TAB_SCHEDULES ?? 2000)
const FIRST_SEED = Number(process.env.TAB_SEED ?? 1)

function check(plan, { world, ledger: { values, atRisk }, tally }) {
  const states = world.active().map(({ store }) => store.getState())
  const state = plan.shape.key ? states[0][plan.shape.key] : states[0]
  const codes = world.tabs.flatMap(({ errors }) => errors.map(({ code }) => code))
  if (world.stored()) states.push(world.stored())
  for (const other of states) expect(other).toEqual(states[0])

  const found = entriesOf(state)
  const kept = new Map(found)
  expect(found.length).toBe(kept.size)
  const names = [...new Set([...values.keys(), ...kept.keys()])]
  const wrong = names.filter((name) => kept.get(name) !== values.get(name))
  const lost = wrong.filter((name) => !atRisk.includes(name))
  expect(lost.map((name) => `${name} is ${kept.get(name)}, not ${values.get(name)}`)).toEqual([])
  const shortfall = values.get('count') - state.count
  expect(shortfall).toBeGreaterThanOrEqual(0)
  expect(shortfall).toBeLessThanOrEqual(atRisk.filter((name) => name === 'count').length)

  // A frozen tab mends a race when it wakes, but may never wake. So the race is reported if no other
  // tab can settle it: its rival is silent too, or has missed its earlier edits for not knowing it yet.
  const isStranded = (tally.stops > 1 && tally.freezes > 0) || tally.frozenStrangers > 0
  const mayConflict = isStranded || atRisk.length > 0
  expect(codes.filter((code) => code !== 'conflict' || !mayConflict)).toEqual([])
  expect(world.messages.length).toBeLessThan(20 * (tally.edits + tally.stops + world.tabs.length))
}

test(
  `in ${SCHEDULES} schedules all tabs and the storage end equal, and each change counts once`,
  { timeout: 10_000 + SCHEDULES * 300 },
  async () => {
    const failures = []
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SCHEDULES; seed++) {
      const plan = planOf(seed)
      try {
        check(plan, await play(plan))
      } catch (error) {
        if (SCHEDULES === 1) throw error
        failures.push(`seed ${seed}, ${plan.kind}: ${error.message}`)
      }
    }
    expect(failures.slice(0, 20), `${failures.length} failed`).toEqual([])
  },
)

// Rare schedules that lost a change. A seed stands for its schedule only while the dice fall alike.
test.each([
  ['a view of localStorage does not show the first record yet', 308],
  ['a tab edits and closes in the millisecond in which another opens', 3421],
  ['a repair brings what a tab has already found in the storage', 6303],
  ['a closed tab’s farewell overtakes its edit', 14932],
  ['a tab comes back from the cache with a write under way', 17577],
  ['a tab comes back, and a newcomer answers before the tabs that know its edits', 18316],
  ['the edit of a frozen tab clashes with every tip', 24690],
  ['a newcomer joins the stale lineage of a tab that has just woken', 32486],
  ['only a frozen tab has the edit that others build on', 767],
  ['an edit is replayed while later changes wait for their write', 66600],
  ['a tab writes over the last edit of a closed tab before it hears of it', 93125],
  ['a tab hands on its state and leaves before it hears a closed tab', 84377],
  ['a tab hands on its state without what it has found in the storage', 93643],
])('nothing is lost when %s (seed %i)', async (_, seed) => {
  const plan = planOf(seed)
  check(plan, await play(plan))
})
