export { bindQueryParams, type QueryParamsOptions } from './bind-query-params';
export type { QueryParam, QueryParams } from './params';
