// The extension's side of the conversation.

export interface Action {
  type: string
  [key: string]: unknown
}

/** A whole history, in the monitor's format. */
export interface Lifted {
  actionsById: Record<
    number,
    { type: 'PERFORM_ACTION'; action: Action; timestamp: number; stack?: string }
  >
  computedStates: { state: unknown }[]
  stagedActionIds: number[]
  skippedActionIds: number[]
  currentStateIndex: number
  nextActionId: number
  isPaused?: boolean
}

export interface Connection {
  init(state: unknown, overrides?: Partial<Lifted>): void
  send(action: Action | null, state: unknown): void
  subscribe(listener: (message: unknown) => void): (() => void) | undefined
  unsubscribe?(): void
  error?(text: string): void
}

export interface Extension {
  connect(options: object): Connection
}

interface Page {
  __REDUX_DEVTOOLS_EXTENSION__?: Extension
  /** What the user chose on the extension's settings page. */
  devToolsOptions?: { filter?: string; allowlist?: string; denylist?: string }
}

export const page = (): Page => (typeof window === 'undefined' ? {} : ((window ?? {}) as Page))
