export { logger } from './logger.js'
export type { LogChange, LoggerOptions, LogRecord } from './types.js'
