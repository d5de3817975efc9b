// Selectors as apps write them. The test compiles this file in several ways, so it imports nothing.

/** Pure selectors, all of which `tracked` has to skip when an unrelated key changes. */
export function pure({ _, memoizeOne, reselect4, reselect5 }, { constants }) {
  const { ADMIN, DARK, NO_TAGS, FIRST_JOBS } = constants
  const id = 'a'
  const props = { id: 'a', index: 0 }
  const isOpen = (job) => job.status === 'open'
  const isAdmin = (user) => user === ADMIN
  const jobsOf = (s) => s.jobs
  const openJobs = memoizeOne((jobs) => jobs.filter(isOpen))
  const badge = memoizeOne((user) => ({ label: user.name }))
  const fieldOf = (key) => (rowId) => (s) => s.byId[rowId][key]
  const byFilter = (jobs, filter) => jobs.filter((job) => job.status === filter)
  const visible = (reselect) => reselect.createSelector([jobsOf, (s) => s.filter], byFilter)
  const hoursOf = reselect4.createSelector([(s, rowId) => s.byId[rowId]], (job) => job.hours)
  const admins = new WeakSet([ADMIN])

  return {
    'a field': (s) => s.count,
    'a nested field': (s) => s.user.address.city,
    'an item by index': (s) => s.jobs[props.index].hours,
    'an item by id': (s) => s.byId[id].hours,
    'an item that is missing at first': (s) => s.byId['d']?.hours,
    'an item by an id in the state': (s) => s.byId[s.pickedId].hours,
    'a cell': (s) => s.grid[1][1],
    'the last item': (s) => s.jobs.at(-1).id,
    'a length': (s) => s.jobs.length,
    'a negation': (s) => !s.count,
    'a default': (s) => s.flags['d'] ?? false,
    'a comparison with a prop': (s) => s.pickedId === props.id,
    'a branch': (s) => (s.count ? s.user.name : s.filter),
    'a template': (s) => `${s.user.name} (${s.count})`,
    'the in operator': (s) => 'd' in s.byId,
    'a function with a body': function selectCity(s) {
      return s.user.address.city
    },
    'an entry of a Map': (s) => s.lookup.get(id).hours,
    'the size of a Map': (s) => s.lookup.size,
    'the values of a Map': (s) => Array.from(s.lookup.values(), (job) => job.hours),
    'a member of a Set': (s) => s.tags.has('y'),
    'a row of a collection': (s) => s.rows.get(props.id).hours,
    'a row of a collection that comes': (s) => s.rows.get('d')?.owner.name,
    'a row of a collection that goes': (s) => s.rows.has('c'),
    'the keys of a collection': (s) => Array.from(s.rows.keys()),
    'a collection by an id in the state': (s) => s.rows.get(s.pickedId),

    destructuring: ({ user: { name }, count }) => name + count,
    'destructuring with a default': ({ flags: { d = 'unset' } }) => d,
    'destructuring an array': ({ jobs: [first] }) => first.hours,
    'a rest': ({ user: { id: _id, ...rest } }) => rest,
    'a fresh object': (s) => ({ name: s.user.name, job: s.jobs[0] }),
    'a tuple with an action': (s) => [s.count, typeof s.find],
    'a spread': (s) => ({ ...s.byId[id], picked: s.pickedId === id }),
    curried: fieldOf('hours')(id),
    'a helper': (s) => jobsOf(s).some((job) => job.hours > 10),
    'filter and map': (s) => s.jobs.filter(isOpen).map((job) => job.id),
    find: (s) => s.jobs.find((job) => job.id === s.pickedId),
    reduce: (s) => s.jobs.reduce((sum, job) => sum + job.hours, 0),
    'a sorted copy': (s) => [...s.jobs].sort((a, b) => b.hours - a.hours)[0].id,
    'Object.values': (s) => Object.values(s.byId).filter(isOpen).length,
    'JSON.stringify': (s) => JSON.stringify(s.user),
    'a loop': (s) => {
      let sum = 0
      for (let index = 0; index < s.jobs.length; index++) sum += s.jobs[index].hours
      return sum
    },
    'a switch': (s) => {
      switch (s.filter) {
        case 'open':
          return s.count
        default:
          return s.user.name
      }
    },
    'try and catch': (s) => {
      try {
        return s.byId['d'].hours
      } catch {
        return 'none'
      }
    },
    'a state function': (s) => s.countOpen(),
    'a state function with an argument': (s) => s.find(id).hours,

    'a year': (s) => s.due.getUTCFullYear(),
    'a date as text': (s) => s.due.toISOString(),
    'a later date': (s) => new Date(+s.due + 1000),
    'dates compared': (s) => s.due > new Date(1000),

    'lodash get': (s) => _.get(s, 'user.address.city'),
    'lodash property': _.property(['byId', id, 'hours']),
    'lodash pick': (s) => _.pick(s.user, 'name'),
    'lodash sumBy': (s) => _.sumBy(s.jobs, 'hours'),
    'lodash groupBy': (s) => _.groupBy(s.jobs, 'status'),
    'lodash isEqual': (s) => _.isEqual(s.user, ADMIN),
    'lodash eq': ({ user }) => user.name + _.eq(user, ADMIN),
    'lodash includes': ({ user }) => user.name + _.includes([ADMIN], user),
    'lodash flow': _.flow(jobsOf, _.head, _.property('hours')),
    'lodash cloneDeep': (s) => _.cloneDeep(s.user),
    'reselect 4': visible(reselect4),
    'reselect 4 with a prop': (s) => hoursOf(s, id),
    'reselect 4, structured': reselect4.createStructuredSelector({ jobs: jobsOf }),
    'reselect 5': visible(reselect5),
    'memoize-one': (s) => openJobs(s.jobs),
    'memoize-one and a length': (s) => openJobs(s.jobs).length,
    'memoize-one of a few fields': (s) => badge(s.user),

    'an object compared': (s) => s.user === ADMIN,
    'an object compared in a helper, and read': ({ user }) => user.name + isAdmin(user),
    'an object compared, or else read': ({ user }) => (isAdmin(user) ? 'me' : user.name),
    'an object compared, and read through': ({ user }) => user.address.city + isAdmin(user),
    'presets that share a part': ({ theme }) => theme.font.size + String(Object.is(theme, DARK)),
    'a WeakSet': ({ user }) => [user.name, admins.has(user)],
    'a list compared with the initial one': ({ jobs }) => jobs[1].id + (jobs === FIRST_JOBS),
    'a Set compared with an empty one': ({ tags }) => (tags === NO_TAGS ? 'none' : tags.has('q')),
    'two lists compared': ({ jobs, savedJobs }) => jobs[1].id + (jobs === savedJobs),
  }
}

/** Selectors that read another store, and so have to run at every change. */
export function withOtherStore(_libraries, { rates }) {
  const { getState } = rates
  const rate = () => rates.getState().rate
  const settings = {
    get index() {
      return getState().rate % 2
    },
  }
  return {
    directly: (s) => s.count * rates.getState().rate,
    'through a detached getState': (s) => s.count * getState().rate,
    'by destructuring it in the selector': (s) => {
      const { getState: read } = rates
      return s.count * read().rate
    },
    'in a helper': (s) => s.count * rate(),
    'in a callback': (s) => s.jobs.map((job) => job.hours * rate()),
    'in a state function': (s) => s.convert(5),
    'behind a branch': (s) => (s.count ? rate() : 0),
    'for a key': (s) => s.jobs[settings.index].id,
  }
}
