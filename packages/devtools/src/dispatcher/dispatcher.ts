import { isObject, isPlainObject } from '@stapel/core/internal'
import { actionCreators, type ActionCreator, type Masks } from './action-creators.js'
import { stateWith, sharesOf } from '../wire/adopt.js'
import { BadMessage } from '../wire/bad-message.js'
import { reviverOf } from '../wire/decode.js'
import { parseLiteral } from './literal.js'
import type { Member } from '../connection/member.js'
import { notify, report } from '../connection/monitor.js'
import { snapshotOf, travel, type Session } from '../connection/session.js'
import { append } from '../timeline/timeline.js'

interface ReduxApi {
  dispatch(action: unknown): unknown
  dispatchFromDevtools?: boolean
}

function reduxOf({ api }: Member): ReduxApi | undefined {
  const redux = api as ReduxApi
  return redux.dispatchFromDevtools && typeof redux.dispatch === 'function' ? redux : undefined
}

// The monitor starts its editor with "this.", for a call such as `this.cart.add(1)`.
const CALL = /^\s*this\.([^\s(]+)\s*\(([^]*)\)[\s;]*$/

/** In a group, a name means that action of every store, unless it starts with a store's key. */
const creatorsNamed = (members: Member[], name: unknown, fallback?: Masks): ActionCreator[] =>
  members.flatMap((member) => {
    const { store, actionCreators: masks = fallback } = member.settings
    const prefixes = store === undefined ? [''] : ['', `${store}/`, `${store}.`]
    return actionCreators(member, masks).filter((creator) =>
      prefixes.some((prefix) => prefix + creator.name === name),
    )
  })

const notOffered = (name: unknown): string =>
  `No action "${name}" is offered to the dispatcher. Add it to the actionCreators option.`

function run({ monitor }: Session, name: unknown, action: () => unknown): void {
  const onError = (error: unknown): void => report(monitor, `The action "${name}" threw.`, error)
  try {
    Promise.resolve(action()).catch(onError)
  } catch (error) {
    onError(error)
  }
}

function setState(session: Session, action: Record<string, unknown>): void {
  if (!('state' in action))
    throw new BadMessage(
      '__setState needs a state, as in { type: "__setState", state: { count: 1 } }.',
    )
  const shares = sharesOf(session, action.state)
  if (!shares.length)
    throw new BadMessage("In a group, __setState takes each state under its store's key.")
  const states = shares.map(([member, share]) => [member, stateWith(member, share)] as const)
  travel(session, new Map(states), 'setState')
  append(session.timeline, snapshotOf(session))
}

function dispatchTyped(session: Session, action: unknown): void {
  if (!isPlainObject(action) || typeof action.type !== 'string')
    throw new BadMessage('An action is an object with a type, as in { type: "add", args: [1] }.')
  const { type, args } = action
  if (type === '__setState') return setState(session, action)

  const members = [...session.members]
  const reducers = members.flatMap((member) => reduxOf(member) ?? [])
  const creators = creatorsNamed(
    members.filter((member) => !reduxOf(member)),
    type,
  )
  for (const redux of reducers) run(session, type, () => redux.dispatch(action))
  for (const { func, args: names } of creators) {
    const values = Array.isArray(args)
      ? args
      : isObject(args)
        ? names.map((name) => args[name])
        : []
    run(session, type, () => func(...values))
  }
  if (reducers.length || creators.length) return
  if (members.some(({ settings }) => settings.actionCreators))
    throw new BadMessage(notOffered(type))
  notify(session.monitor, notOffered(type))
}

function call(session: Session, name: unknown, values: unknown[], fallback?: Masks): void {
  const creators = creatorsNamed([...session.members], name, fallback)
  if (!creators.length) throw new BadMessage(notOffered(name))
  for (const { func } of creators) run(session, name, () => func(...values))
}

/** Runs what was typed into the monitor's dispatcher, or chosen from its list. */
export function dispatch(session: Session, payload: unknown): void {
  const parse = (text: unknown): unknown =>
    text ? parseLiteral(String(text), reviverOf(session.monitor.settings)) : undefined
  if (typeof payload === 'string') {
    const [, name, args] = CALL.exec(payload) ?? []
    if (name) return call(session, name, parse(`[${args}]`) as unknown[], { '**': true })
    return dispatchTyped(session, parse(payload))
  }

  if (!isObject(payload) || !Array.isArray(payload.args))
    throw new BadMessage('It holds no action.')
  if ([...session.members].every(reduxOf))
    throw new BadMessage('A reducer takes typed actions only, as in { type: "add" }.')
  const rest = parse(payload.rest) ?? []
  if (!Array.isArray(rest)) throw new BadMessage('The rest arguments have to be an array.')
  call(session, payload.name, [...payload.args.map(parse), ...rest])
}
