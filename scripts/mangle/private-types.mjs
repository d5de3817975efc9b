const inPackage = (workspace, names) => names.split(' ').map((name) => `${workspace}/${name}`)

const INDEXED_DB = [
  ...inPackage('persist', 'RecordView Stored Contents Part Entry Piece CutText Placed RunRow'),
  ...inPackage('persist', 'Saver Job Swap SwapResult Plan RecordRevision Target Database Link'),
  ...inPackage('persist', 'Chunk CutCollection Cutting StoredChunk Gap FileGroup RowWriter Pocket'),
  ...inPackage('persist', 'Origin Absorbed MarkerStep MarkerShelf'),
]

/**
 * The types whose members get short names in the build, as `<package>/<name>`; the first get the
 * shortest. List a type only if its objects are never stored, sent to another tab or to DevTools, or
 * handed to the user's code, and if no value from outside is ever cast to it. A member keeps its name
 * if it is also a member of a type that is not listed. So does a parameter property.
 */
export const PRIVATE_TYPES = [
  ...inPackage(
    'core',
    'Subscription Listeners Channel Slots FullCommit Watched HookMemory Follower',
  ),
  ...inPackage('react', 'Selection Hub'),
  ...inPackage('track', 'Memory Watcher'),
  ...inPackage('core', 'Mount Lifecycle Stages Context Gate SetAgain Transition KeyMerger'),
  ...inPackage('core', 'Shortcuts'),
  ...inPackage('persist', 'Persistence Writer Request Reading Failure Backup Outcome Loaded'),
  ...inPackage('persist', 'Live Merged Replay Versions Layer Start Outlet Write TextStorage'),
  ...inPackage('persist', 'Address SyncLink SyncHooks Taken'),
  ...INDEXED_DB,
]

/**
 * Those of them whose objects are never reached through `any` or a cast. Their members are renamed
 * even if the package uses the same name for something that the checker cannot trace.
 */
export const SEALED = [
  ...inPackage('persist', 'Persistence Writer Reading Backup Live SyncHooks'),
  ...INDEXED_DB,
]

/**
 * The unions of words that become numbers in the build. List one only if its values are never shown,
 * stored or sent, and are only ever assigned to it or compared with a word.
 */
export const PRIVATE_UNIONS = ['core/Phase']

/** Members of private types that keep their names: call stacks are searched for them, or tests use them. */
export const KEPT = {
  'core/Channel': ['observers', 'publish', 'state', 'name'],
  'core/Gate': ['publish'],
  'core/Context': ['origin', 'action', 'scope'],
}
