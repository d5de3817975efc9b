const STORE = 'records'

/** Runs `request` in one transaction. Once that commits, resolves to the results of its requests. */
export type Transact = (
  mode: IDBTransactionMode,
  request: (records: IDBObjectStore) => IDBRequest[],
) => Promise<unknown[]>

/** Opens the database when it is first needed, and again after a failure or a close. */
export function connect(database: string): Transact {
  let open: IDBDatabase | undefined
  let opening: Promise<IDBDatabase> | undefined
  const forget = (): void => {
    open = opening = undefined
  }

  const start = (): Promise<IDBDatabase> =>
    new Promise<IDBDatabase>((resolve, reject) => {
      const request = indexedDB.open(database)
      request.onupgradeneeded = () => request.result.createObjectStore(STORE)
      request.onerror = () => reject(request.error)
      request.onsuccess = () => {
        const connection = (open = request.result)
        connection.onclose = forget
        // An open connection would block whoever is deleting the database.
        connection.onversionchange = () => {
          connection.close()
          forget()
        }
        resolve(connection)
      }
    }).catch((error: unknown) => {
      forget()
      throw error
    })

  return async (mode, request) => {
    // No wait once it is open: a page that is closing may not get another turn.
    const transaction = (open ?? (await (opening ??= start()))).transaction(STORE, mode)
    let requests: IDBRequest[]
    try {
      requests = request(transaction.objectStore(STORE))
    } catch (error) {
      transaction.abort()
      throw error
    }
    // So that a closing page's write lands. Not for a read: Chromium would complete it before a
    // large value, which it keeps in a file of its own, has arrived.
    if (mode === 'readwrite') transaction.commit?.()
    await new Promise((resolve, reject) => {
      transaction.oncomplete = resolve
      transaction.onabort = () => reject(transaction.error)
    })
    return requests.map(({ result }) => result)
  }
}
