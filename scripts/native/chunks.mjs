// Metro ships whole files. Each costs it a wrapper, and each use of a name from another file costs
// more than one of the file's own. So the modules that nearly every import needs share a few files.
const GROUPS = {
  'core/kernel':
    /^(\.\.\/scripts|core\/structure\/objects|core\/store\/(?!batch|dispose|plain-updater|revisions|set-again))/,
  'core/structure': /^core\/structure\/(children|collection-kind|copy|equal|merge-order)/,
  // The other storages are of no use without `persist`.
  'persist/persist':
    /^persist\/(?!index|preload-script|sync\/|storages\/indexed-db|lifecycle\/link)/,
}

/** The file that the module at `path`, as `<workspace>/<path below src>`, has to be in, if any. */
export const groupOf = (path) => Object.keys(GROUPS).find((name) => GROUPS[name].test(path))
