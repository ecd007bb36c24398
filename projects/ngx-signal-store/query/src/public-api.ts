export { provideStoreQuery } from './provide';
export { storeInfiniteQuery, storeQuery } from './store-query';
export type {
  StoreInfiniteQuery,
  StoreInfiniteQueryOptions,
  StoreQuery,
  StoreQueryConfig,
  StoreQueryOptions,
} from './types';
