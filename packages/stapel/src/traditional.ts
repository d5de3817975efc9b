export {
  createWithEqualityFn,
  useStoreWithEqualityFn,
  type UseBoundStoreWithEqualityFn,
} from '@stapel/react'
