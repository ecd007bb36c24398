export type { RestHttpOptions, RestParams, RestRequest } from './request';
export { RestStore, type RestKind, type RestOptions } from './rest-store';
