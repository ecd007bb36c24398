export { outbox } from './outbox';
export type {
  CallError,
  Outbox,
  OutboxCall,
  OutboxOptions,
  OutboxTask,
  OutboxTaskOptions,
} from './types';
