export { bindYDoc, type YDocOptions } from './bind-y-doc';
