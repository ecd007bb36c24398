export { mutate } from './mutate';
