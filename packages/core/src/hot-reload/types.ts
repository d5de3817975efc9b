/** What Stapel uses of the hot API of Vite or of webpack. */
export interface HotContext {
  /** Lasts from one run of a module to the next. In webpack, only what a `dispose` callback put in. */
  readonly data?: unknown
  dispose?(callback: (data: Record<string, unknown>) => void): void
  /** Only Vite has it. */
  on?(event: 'vite:beforeUpdate', callback: () => void): void
}
