export { redux, type ReduxDispatch, type ReduxMiddleware } from '@stapel/core'
