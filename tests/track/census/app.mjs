// The state that the census reads, and a day's updates to it.
import { collection } from 'stapel/collection'
import { createStore } from 'stapel/vanilla'

const job = (id, status, hours) => ({ id, status, hours, owner: { name: `owner of ${id}` } })

export function createApp() {
  const font = { size: 12 }
  const constants = {
    ADMIN: { id: 1, name: 'Ada', address: { city: 'Bonn' }, roles: ['admin'] },
    DARK: { colour: 'black', font },
    NO_TAGS: new Set(),
    FIRST_JOBS: [job('a', 'open', 1), job('b', 'done', 2), job('c', 'open', 3)],
  }
  const { ADMIN, DARK, NO_TAGS, FIRST_JOBS } = constants
  const rates = createStore(() => ({ rate: 2 }))

  const config = (_set, get) => ({
    tick: 0,
    count: 0,
    filter: 'open',
    pickedId: 'a',
    user: { ...ADMIN, id: 2 },
    theme: { colour: 'white', font },
    jobs: FIRST_JOBS,
    savedJobs: FIRST_JOBS,
    byId: Object.fromEntries(FIRST_JOBS.map((each) => [each.id, { ...each }])),
    lookup: new Map(FIRST_JOBS.map((each) => [each.id, { ...each }])),
    rows: collection(FIRST_JOBS.map((each) => [each.id, { ...each }])),
    tags: new Set(['x']),
    flags: { a: false },
    grid: [
      [0, 0],
      [0, 0],
    ],
    due: new Date(0),
    countOpen: () => get().jobs.filter((each) => each.status === 'open').length,
    find: (id) => get().byId[id],
    convert: (hours) => hours * rates.getState().rate,
  })

  const edit = (row) => ({ ...row, status: 'done', hours: row.hours + 10 })
  const steps = [
    { count: 1 },
    { user: ADMIN },
    { theme: DARK },
    (s) => ({ jobs: s.jobs.with(0, edit(s.jobs[0])) }),
    (s) => ({ byId: { ...s.byId, a: edit(s.byId.a) } }),
    (s) => ({ lookup: new Map(s.lookup).set('a', edit(s.lookup.get('a'))) }),
    (s) => ({ rows: s.rows.with('a', edit(s.rows.get('a'))) }),
    (s) => (rates.setState({ rate: 3 }), { tick: s.tick + 1 }),
    { filter: 'done' },
    { pickedId: 'b' },
    { tags: NO_TAGS },
    { tags: new Set(['y', 'z']) },
    { flags: { a: true, d: true } },
    (s) => ({ grid: s.grid.with(1, [0, 5]) }),
    { due: new Date(864e5 * 400) },
    { jobs: FIRST_JOBS },
    (s) => ({ jobs: [...s.jobs, job('d', 'open', 4)] }),
    (s) => ({ savedJobs: s.jobs }),
    (s) => ({ byId: { ...s.byId, d: job('d', 'open', 4) } }),
    (s) => ({ lookup: new Map(s.lookup).set('d', job('d', 'open', 4)) }),
    (s) => ({ rows: s.rows.with('d', job('d', 'open', 4)).without('c') }),
    (s) => ({ user: { ...s.user, id: 3 } }),
    { user: { id: 4, name: 'Bo', address: { city: 'Ulm' }, roles: [] } },
    (s) => ({ jobs: s.jobs.toReversed() }),
    { count: 2 },
    (s) => (rates.setState({ rate: 4 }), { tick: s.tick + 1 }),
  ]
  return { config, steps, constants, rates }
}
