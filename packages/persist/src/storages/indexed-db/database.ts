const STORE = 'records'

/**
 * Makes the requests of one transaction, and returns those whose results are wanted. It must not
 * commit a read: Chromium would complete that before a large value has arrived from its own file.
 */
export type Requests = (records: IDBObjectStore) => IDBRequest[] | void

/** A connection that is opened when it is first needed, and again whenever it has been lost. */
export interface Database {
  /**
   * Runs one transaction, and resolves to the results once it has committed. On an open connection
   * it starts before this returns, since a page that is closing may not get another turn.
   */
  transact(mode: IDBTransactionMode, requests: Requests): Promise<unknown[]>
  /** Gives up on the connection. The transactions that hang on it are tried on a new one. */
  reconnect(): void
}

/** Whether a transaction failed because `add` found its key taken. */
export const isTaken = (error: unknown): boolean => (error as Error)?.name === 'ConstraintError'

// A connection can die with no `close` event, and each engine then names the failure differently.
// So every failure is put down to the connection, except those known to be the request's own.
const mayBeConnection = (error: unknown): boolean =>
  !/^(Constraint|QuotaExceeded|DataClone|Data)Error$/.test((error as Error)?.name)

function abandon(transaction: IDBTransaction): void {
  try {
    transaction.abort()
  } catch {
    // It has ended, or is about to.
  }
}

function run(transaction: IDBTransaction, requests: Requests): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    let wanted: IDBRequest[]
    try {
      wanted = requests(transaction.objectStore(STORE)) ?? []
    } catch (error) {
      abandon(transaction)
      throw error
    }
    transaction.oncomplete = () => resolve(wanted.map(resultOf))
    transaction.onabort = () => reject(transaction.error ?? Error('the transaction was aborted'))
    // When WebKit refuses a Blob, the request's error is the only event.
    transaction.onerror = ({ target }) => {
      reject((target as IDBRequest).error)
      abandon(transaction)
    }
  })
}

const resultOf = (request: IDBRequest): unknown =>
  request.readyState === 'done' ? request.result : undefined

function open(name: string): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name)
    request.onupgradeneeded = () => request.result.createObjectStore(STORE)
    request.onerror = () => reject(request.error)
    request.onsuccess = () => resolve(request.result)
  })
}

/** One attempt at a connection. */
interface Link {
  opening: Promise<IDBDatabase>
  connection?: IDBDatabase
  /** Rejects each transaction that is under way. */
  waiting: Set<(error: Error) => void>
}

export function connect(name: string): Database {
  let current: Link | undefined

  function drop(link: Link): void {
    if (current === link) current = undefined
    link.connection?.close()
  }

  function start(): Link {
    const link: Link = { opening: open(name), waiting: new Set() }
    link.opening = link.opening.then((connection) => {
      // An open connection would block whoever is deleting the database.
      connection.onclose = connection.onversionchange = () => drop(link)
      link.connection = connection
      if (current !== link) connection.close()
      return connection
    })
    return link
  }

  async function attempt(mode: IDBTransactionMode, requests: Requests): Promise<unknown[]> {
    const link = (current ??= start())
    const begin = (connection: IDBDatabase): Promise<unknown[]> =>
      run(connection.transaction(STORE, mode), requests)
    let giveUp!: (error: Error) => void
    try {
      return await new Promise((resolve, reject) => {
        link.waiting.add((giveUp = reject))
        ;(link.connection ? begin(link.connection) : link.opening.then(begin)).then(resolve, reject)
      })
    } catch (error) {
      if (!link.connection || mayBeConnection(error)) drop(link)
      throw error
    } finally {
      link.waiting.delete(giveUp)
    }
  }

  return {
    transact: (mode, requests) =>
      attempt(mode, requests).catch((error: unknown) => {
        if (!mayBeConnection(error)) throw error
        return attempt(mode, requests)
      }),
    reconnect() {
      if (!current) return
      current.waiting.forEach((giveUp) => giveUp(Error('the database does not answer')))
      drop(current)
    },
  }
}
