// What lower.mjs calls in the place of syntax. It is written so that Babel has nothing to add to it.

const NOTHING = Object.create(null)

/** `value ?? fallback` */
export const or = (value, fallback) => (value == null ? fallback : value)

/** What `value?.key` reads from. */
export const orNothing = (value) => (value == null ? NOTHING : value)

/** `[...a, ...b]` */
export function joinLists() {
  const list = []
  for (const part of arguments) for (const item of part) list.push(item)
  return list
}

/** `{ ...a, ...b }` */
export function joinObjects() {
  const target = {}
  for (const source of arguments) {
    // Assigning to this key would set the prototype, unless the target has such a key of its own.
    if (source && {}.propertyIsEnumerable.call(source, '__proto__')) {
      Object.defineProperties(target, Object.getOwnPropertyDescriptors(entry('__proto__')))
    }
    Object.assign(target, source)
  }
  return target
}

/** `{ [key]: value }` */
export const entry = (key, value) => Object.fromEntries([[key, value]])

/** `source`, and what `...rest` takes of it after `keys`. */
export function withRest(source, keys) {
  const rest = joinObjects(source)
  for (const key of keys) delete rest[key]
  return [source, rest]
}

/** `object[key](...args)` */
export const invoke = (object, key, args) => object[key].apply(object, args)

/** `class extends Base {}` */
export function subclass(Base) {
  function Subclass() {
    return Reflect.construct(Base, arguments, this.constructor)
  }
  Object.setPrototypeOf(Subclass.prototype, Base.prototype)
  return Subclass
}

/** Runs the body of an async function, which yields what that would await. */
export const runAsync = (body) =>
  new Promise((resolve, reject) => {
    const steps = body()
    const resume = (method) => (input) => {
      try {
        const step = steps[method](input)
        if (step.done) resolve(step.value)
        else Promise.resolve(step.value).then(resume('next'), resume('throw'))
      } catch (error) {
        reject(error)
      }
    }
    resume('next')()
  })
