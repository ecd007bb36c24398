export { provideNgrxBridge } from './bridge';
