// What @stapel/track shares with the packages that must not import it.

/** On a state whose getters `computed` keeps live. */
export const HAS_GETTERS: unique symbol = /* @__PURE__ */ Symbol.for('stapel.getters')
