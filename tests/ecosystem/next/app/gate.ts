// Holds requests in mid-render until /release is called, so that they overlap for certain.
// Each route is bundled apart, so the list is a global.
const shared = globalThis as { held?: (() => void)[] }
const held = (shared.held ??= [])

export const hold = () => new Promise<void>((resume) => held.push(resume))
export const release = () => held.splice(0).map((resume) => resume()).length
