// One random schedule of tabs that open, edit, freeze, close and come back, and what must come of it.
import { createWorld, dice, settle } from './sync-world'

const STEPS = 30

const data = () => ({ count: 0, cards: [], tags: [], byKey: {}, own: {} })

/** The ways to build the store, each with the way to reach the data in it. */
const SHAPES = [
  { build: (_, persisted) => persisted(data) },
  { build: ({ immer }, persisted) => persisted(immer(data)), hasDrafts: true },
  { build: ({ slices }, persisted) => persisted(slices({ part: data })), key: 'part' },
]

export function planOf(seed) {
  const below = dice(seed + 1e7)
  const kind = ['local', 'local', 'custom', 'slow'][below(4)]
  return {
    kind,
    seed,
    reorders: !below(3),
    shape: SHAPES[below(SHAPES.length)],
    debounce: [undefined, undefined, 200][below(3)],
    first: 1 + below(3),
    mayStop: below(5),
  }
}

/** The edits of a user. Each tells `expect` what must come of it. Only `count` is shared by tabs. */
function editsOf({ shape }, { values, expect }, below) {
  let serial = 0
  const partOf = ({ store }) => (shape.key ? store.slices[shape.key] : store)
  const increment = (tab) => {
    expect('count', values.get('count') + 1)
    partOf(tab).setState(shape.hasDrafts ? (s) => void s.count++ : (s) => ({ count: s.count + 1 }))
  }
  const addCard = (tab) => {
    const card = { id: `card${++serial}`, edits: 0 }
    expect(card.id, 0)
    ;(tab.cards ??= []).push(card.id)
    partOf(tab).setState(
      shape.hasDrafts ? (s) => void s.cards.push(card) : (s) => ({ cards: [...s.cards, card] }),
    )
  }
  // A page that was cached starts from the record, which may lack its card until a race is settled.
  const cardsOf = (tab) =>
    (tab.cards ?? []).filter(
      (id) =>
        !tab.wasCached ||
        partOf(tab)
          .getState()
          .cards.some((card) => card.id === id),
    )
  const ownCard = (tab) => cardsOf(tab)[below(cardsOf(tab).length || 1)]
  return [
    increment,
    increment,
    addCard,
    (tab) => tab.library.batch(tab.store, () => [addCard(tab), increment(tab)]),
    (tab) => {
      // Before hydration, the stored list would rightly win over this.
      if (!tab.store.persist.hasHydrated()) return
      const tag = `tag${++serial}`
      expect(tag, true)
      partOf(tab).setState({ tags: [...partOf(tab).getState().tags, tag] })
    },
    (tab) => {
      const key = `key${++serial}`
      expect(key, true)
      partOf(tab).setState((s) => ({ byKey: { ...s.byKey, [key]: true } }))
    },
    (tab) => {
      const value = `value${++serial}`
      expect((tab.name ??= `tab${++serial}`), value)
      partOf(tab).setState((s) => ({ own: { ...s.own, [tab.name]: value } }))
    },
    (tab) => {
      const id = ownCard(tab)
      if (!id) return
      expect(id, values.get(id) + 1)
      const edit = (card) => (card.id === id ? { ...card, edits: card.edits + 1 } : card)
      partOf(tab).setState((s) => ({ cards: s.cards.map(edit) }))
    },
    (tab) => {
      const [id] = cardsOf(tab)
      tab.cards = tab.cards?.filter((other) => other !== id)
      if (id) expect(id, undefined)
      partOf(tab).setState((s) => ({ cards: s.cards.filter((card) => card.id !== id) }))
    },
  ]
}

/** Every value in `state`, under the name that the edits know it by. */
export const entriesOf = ({ count, cards, tags, byKey, own }) => [
  ['count', count],
  ...cards.map(({ id, edits }) => [id, edits]),
  ...tags.map((tag) => [tag, true]),
  ...Object.entries({ ...byKey, ...own }),
]

const isAsleep = ({ state }) => state === 'frozen' || state === 'cached'

/**
 * What must be kept. A change can be lost only if both of its ways to the future fail in one spell,
 * which lasts until the tabs next come to rest: a write has replaced a record that it could not see,
 * and no tab has stayed to hear all the messages. The changes of such a spell are `atRisk`.
 */
function createLedger(world) {
  const ledger = { values: new Map([['count', 0]]), atRisk: [] }
  let spell
  const listeners = () => world.tabs.filter(({ state }) => state === 'active' || state === 'frozen')
  return Object.assign(ledger, {
    expect(name, value) {
      spell ??= { names: [], listeners: new Set(listeners()), blindWrites: world.blindWrites }
      spell.names.push(name)
      ledger.values.set(name, value)
    },
    leaves: (tab) => spell?.listeners.delete(tab),
    rests() {
      if (spell && !spell.listeners.size && world.blindWrites > spell.blindWrites) {
        ledger.atRisk.push(...spell.names)
      }
      spell = undefined
    },
  })
}

/** Over a storage with no name, tabs know each other only once one has found the other's write. */
const hasMet = (world, tab) =>
  tab.store.persist.hasHydrated() &&
  world.tabs.every(({ queues }) => !queues.get('calls')?.length) &&
  world.messages.some(
    ({ kind, ports }) => kind === 'shared' && new Set(ports).size >= world.tabs.length,
  )

export async function play(plan) {
  const world = createWorld(plan)
  const { below } = world
  const ledger = createLedger(world)
  const edits = editsOf(plan, ledger, below)
  const pick = (list) => list[below(list.length || 1)]
  const open = () => world.open(plan.shape.build, { debounce: plan.debounce })
  const tally = { edits: 0, stops: 0, freezes: 0, frozenStrangers: 0 }

  async function stop() {
    const tab = pick(world.active())
    if (!tab || tally.stops >= plan.mayStop) return
    const state = pick(['frozen', 'cached', 'closed'])
    const isStranger = plan.kind !== 'local' && !hasMet(world, tab)
    if (state !== 'frozen' && isStranger) return
    if (isStranger) tally.frozenStrangers++
    tally.stops++
    tab.wasCached ||= state === 'cached'
    if (state === 'frozen') tally.freezes++
    else ledger.leaves(tab)
    await world.stop(tab, state, state === 'frozen' && !below(2))
  }

  async function rest() {
    await world.rest()
    if (!world.tabs.some(isAsleep)) ledger.rests()
  }

  while (world.tabs.length < plan.first) open()
  for (let step = 0; step < STEPS; step++) {
    const [roll, tab] = [below(40), pick(world.active())]
    const asleep = pick(world.tabs.filter(isAsleep))
    if (roll < 12 && tab) {
      tally.edits++
      pick(edits)(tab)
      await settle()
    } else if (roll < 30) for (let n = below(6); n >= 0; n--) await world.deliver()
    else if (roll < 33) await world.wait(pick([50, 250, 250]))
    else if (roll < 35 || world.tabs.length < 2) void (world.tabs.length < 4 && open())
    else if (roll < 38) await stop()
    else if (roll < 39 && asleep) await world.resume(asleep)
    else if (!below(2)) await rest()
  }
  for (const tab of world.tabs.filter(isAsleep)) await world.resume(tab)
  if (!world.active().length) open()
  await rest()
  world.end()
  return { world, ledger, tally }
}
