// A tab of an earlier release leaves the same rows whether it saves, or clears the record and then
// saves, perhaps for another user. Only the first may be merged. But a clear also removes what that
// release takes for backups, so a record that it is known to use gets a row that looks like one.

// Within the range of the first backup, and no row of either layout, so today's reader finds nothing.
const wireKey = (name: string): IDBValidKey => [`${name}.backup.1`, []]

/** The row `flag` tells that there is a wire. It holds the name, since a backup has a copy of it. */
export function setTripwire(records: IDBObjectStore, name: string, flag: IDBValidKey): void {
  records.put(name, flag)
  records.put(0, wireKey(name))
}

export const removeTripwire = (records: IDBObjectStore, name: string): unknown =>
  records.delete(wireKey(name))

/** Calls `onCleared` within the transaction if such a tab has cleared the record. */
export function checkTripwire(
  records: IDBObjectStore,
  name: string,
  flag: IDBValidKey,
  onCleared: () => void,
): void {
  const [owner, wires] = [records.get(flag), records.count(wireKey(name))]
  wires.onsuccess = () => owner.result === name && !wires.result && onCleared()
}
