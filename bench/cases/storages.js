/** Holds 10 MB, which localStorage does not, and shows the library's share of a write alone. */
function memoryStorage() {
  const texts = new Map()
  return {
    getItem: (name) => texts.get(name)?.text ?? null,
    // Reading a character makes V8 join a concatenated string, as any real storage would have to.
    setItem: (name, text) => void texts.set(name, { text, first: text.charCodeAt(0) }),
    removeItem: (name) => void texts.delete(name),
  }
}

const nextTask = () => scheduler.postTask(() => {}, { priority: 'user-blocking' })

/**
 * Learns that a write is stored from IndexedDB itself, so that one rule holds for every library:
 * a writing transaction has committed, and no other has followed it.
 */
export function watchTransactions() {
  const open = new Set()
  let onCommit
  const { transaction } = IDBDatabase.prototype
  IDBDatabase.prototype.transaction = function (...args) {
    const started = transaction.apply(this, args)
    const ended = new Promise((resolve) => {
      started.addEventListener('abort', resolve)
      started.addEventListener('complete', () => {
        if (started.mode === 'readwrite') onCommit?.()
        resolve()
      })
    }).then(() => open.delete(ended))
    open.add(ended)
    return started
  }

  async function idle() {
    do {
      await Promise.all(open)
      await nextTask()
    } while (open.size)
  }
  const stored = () => new Promise((resolve) => (onCommit = resolve)).then(idle)
  return { stored, idle }
}

/** The storage option. An asynchronous one comes with `stored()` and `idle()` to wait on. */
export const storages = {
  memory: (library) => ({ storage: library.createJSONStorage(memoryStorage) }),
  localStorage: (library) => ({ storage: library.createJSONStorage(() => localStorage) }),
  IndexedDB: (library) => ({ ...watchTransactions(), storage: library.indexedDBStorage() }),
}
