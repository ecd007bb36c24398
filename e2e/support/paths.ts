import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');
export const CACHE = join(ROOT, '.cache');
export const EXTENSION = join(CACHE, 'redux-devtools');
export const DEMO = join(ROOT, 'dist/demo/browser');
export const DEV_DEMO = join(ROOT, 'dist/demo-dev/browser');
