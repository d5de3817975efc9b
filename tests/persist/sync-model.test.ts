// Random schedules of two to four tabs. TAB_SCHEDULES=100000 runs more of them, and TAB_SEED others.
import { expect, test } from 'vitest'
import { createWorld, dice, settle } from './sync-world'

const SCHEDULES = Number(process.env.TAB_SCHEDULES ?? 2000)
const FIRST_SEED = Number(process.env.TAB_SEED ?? 1)
const STEPS = 30

const data = () => ({ count: 0, cards: [], tags: [], byKey: {}, own: {} })

/** The ways to build the store, each with the way to reach the data in it. */
const SHAPES = [
  { build: (_, persisted) => persisted(data) },
  { build: ({ immer }, persisted) => persisted(immer(data)), hasDrafts: true },
  { build: ({ slices }, persisted) => persisted(slices({ part: data })), key: 'part' },
]

function planOf(seed) {
  const below = dice(seed + 1e7)
  const kind = ['local', 'local', 'custom', 'slow'][below(4)]
  return {
    kind,
    seed,
    reorders: !below(3),
    shape: SHAPES[below(SHAPES.length)],
    debounce: [undefined, undefined, 200][below(3)],
    first: 1 + below(3),
    mayStop: below(4),
  }
}

/** The edits of a user. Each notes in `expected` what must come of it. */
function editsOf({ shape }, expected, below) {
  let serial = 0
  const partOf = ({ store }) => (shape.key ? store.slices[shape.key] : store)
  const increment = (tab) => {
    expected.count++
    partOf(tab).setState(shape.hasDrafts ? (s) => void s.count++ : (s) => ({ count: s.count + 1 }))
  }
  const addCard = (tab) => {
    const card = { id: `card${++serial}`, edits: 0 }
    expected.cards.set(card.id, 0)
    ;(tab.cards ??= []).push(card.id)
    partOf(tab).setState(
      shape.hasDrafts ? (s) => void s.cards.push(card) : (s) => ({ cards: [...s.cards, card] }),
    )
  }
  const ownCard = (tab) => tab.cards?.[below(tab.cards.length || 1)]
  return [
    increment,
    increment,
    addCard,
    (tab) => tab.library.batch(tab.store, () => [addCard(tab), increment(tab)]),
    (tab) => {
      // Before hydration, the stored list would rightly win over this.
      if (!tab.store.persist.hasHydrated()) return
      const tag = `tag${++serial}`
      expected.tags.push(tag)
      partOf(tab).setState({ tags: [...partOf(tab).getState().tags, tag] })
    },
    (tab) => {
      const key = `key${++serial}`
      expected.byKey[key] = true
      partOf(tab).setState((s) => ({ byKey: { ...s.byKey, [key]: true } }))
    },
    (tab) => {
      tab.name ??= `tab${++serial}`
      const value = (expected.own[tab.name] = `value${++serial}`)
      partOf(tab).setState((s) => ({ own: { ...s.own, [tab.name]: value } }))
    },
    (tab) => {
      const id = ownCard(tab)
      if (!id) return
      expected.cards.set(id, expected.cards.get(id) + 1)
      const edit = (card) => (card.id === id ? { ...card, edits: card.edits + 1 } : card)
      partOf(tab).setState((s) => ({ cards: s.cards.map(edit) }))
    },
    (tab) => {
      const id = tab.cards?.shift()
      expected.cards.delete(id)
      partOf(tab).setState((s) => ({ cards: s.cards.filter((card) => card.id !== id) }))
    },
  ]
}

async function play(plan) {
  const world = createWorld(plan)
  const { below } = world
  const expected = { count: 0, cards: new Map(), tags: [], byKey: {}, own: {} }
  const edits = editsOf(plan, expected, below)
  const pick = (list) => list[below(list.length || 1)]
  const open = () => world.open(plan.shape.build, { debounce: plan.debounce })
  const tally = { edits: 0, stops: 0, closes: 0 }

  async function stop() {
    const tab = pick(world.active())
    if (!tab || tally.stops >= plan.mayStop) return
    // The first tab stays to hear of everything, and a storage of the app's own needs it awake.
    const state = tab === world.tabs[0] ? 'frozen' : pick(['frozen', 'cached', 'closed'])
    if (state !== 'frozen' && plan.kind !== 'local' && !hasMet(world, tab)) return
    tally.stops++
    if (state !== 'frozen') tally.closes++
    await world.stop(tab, state, state === 'frozen' && !below(2))
  }

  while (world.tabs.length < plan.first) open()
  for (let step = 0; step < STEPS; step++) {
    const [roll, tab] = [below(40), pick(world.active())]
    const asleep = pick(world.tabs.filter(({ state }) => state === 'frozen' || state === 'cached'))
    if (roll < 12 && tab) {
      tally.edits++
      pick(edits)(tab)
      await settle()
    } else if (roll < 30) for (let n = below(6); n >= 0; n--) await world.deliver()
    else if (roll < 33) await world.wait(pick([50, 250, 250]))
    else if (roll < 35 || world.tabs.length < 2) void (world.tabs.length < 4 && open())
    else if (roll < 38) await stop()
    else if (roll < 39 && asleep) await world.resume(asleep)
    else if (!below(2)) await world.rest()
  }
  for (const tab of world.tabs) {
    if (tab.state === 'frozen' || tab.state === 'cached') await world.resume(tab)
  }
  await world.rest()
  world.end()
  return { world, expected, tally }
}

/** Over a storage with no name, tabs know each other only once one has found the other's write. */
const hasMet = (world, tab) =>
  tab.store.persist.hasHydrated() &&
  world.tabs.every(({ queues }) => !queues.get('calls')?.length) &&
  world.messages.some(
    ({ kind, ports }) => kind === 'shared' && new Set(ports).size >= world.tabs.length,
  )

function check(plan, { world, expected, tally }) {
  const states = world.active().map(({ store }) => store.getState())
  const state = plan.shape.key ? states[0][plan.shape.key] : states[0]
  const codes = world.tabs.flatMap(({ errors }) => errors.map(({ code }) => code))
  if (world.stored()) states.push(world.stored())
  for (const other of states) expect(other).toEqual(states[0])

  const sorted = (list) => [...list].sort()
  expect({
    cards: sorted(state.cards.map(({ id, edits }) => [id, edits])),
    tags: sorted(state.tags),
    byKey: state.byKey,
    own: state.own,
  }).toEqual({
    ...expected,
    count: undefined,
    cards: sorted(expected.cards),
    tags: sorted(expected.tags),
  })

  // Two tabs that both close take with them the updaters that would have settled their race.
  if (tally.closes > 1) {
    expect(state.count).toBeLessThanOrEqual(expected.count)
  } else expect(state.count).toBe(expected.count)
  expect(codes.filter((code) => code !== 'conflict' || tally.stops < 2)).toEqual([])
  expect(world.messages.length).toBeLessThan(20 * (tally.edits + tally.stops + world.tabs.length))
}

test(
  `in ${SCHEDULES} schedules all tabs and the storage end equal, and each change counts once`,
  { timeout: SCHEDULES * 300 },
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
  ['a revision arrives in full before the news of its edit', 4781],
  ['a newcomer has a closed tab’s revision in full, but not its parent', 6298],
  ['a tab joins two older lineages in turn, while their tabs are frozen', 9770],
  ['the edit of a closed tab fits only a snapshot of another tab', 9635],
  ['a tab wakes, and hears from another before that one has greeted it', 8446],
  ['a tab wakes with no event, and is greeted late on a slow storage', 8353],
])('nothing is lost when %s (seed %i)', async (_, seed) => {
  const plan = planOf(seed)
  check(plan, await play(plan))
})
