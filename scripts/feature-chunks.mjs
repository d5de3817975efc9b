/**
 * A Rollup plugin that starts a file at each module that `barrels` export from. Rollup then puts
 * two modules in one file only if the same public names lead to both. So a bundler that shakes
 * trees has nothing more to drop than with a file per module, and one that does not, such as Metro,
 * meets no barrel and few files.
 */
export const featureChunks = (barrels) => ({
  name: 'feature-chunks',
  async buildStart() {
    for (const barrel of barrels) {
      const { importedIds } = await this.load({ id: barrel, resolveDependencies: true })
      for (const id of importedIds) {
        this.emitFile({ type: 'chunk', id, preserveSignature: 'allow-extension' })
      }
    }
  },
})
