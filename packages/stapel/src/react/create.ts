// For Metro, which ships all of a subpath: `stapel/react` without the other hooks and the providers.
export { create, useStore, type UseBoundStore } from '@stapel/react'
