/** Adds or removes a listener, where there is a page. React Native has a `window` that takes none. */
export function listenTo<E extends Event>(
  target: EventTarget | undefined,
  type: string,
  listener: (event: E) => void,
  isOn: boolean,
): void {
  target?.[isOn ? 'addEventListener' : 'removeEventListener']?.(type, listener as EventListener)
}
