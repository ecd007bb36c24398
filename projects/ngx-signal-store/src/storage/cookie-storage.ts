import { attempt } from '../utils/attempt';
import type { StateStorage } from './storage';

/** The attributes of the cookies that `cookieStorage` writes. */
export interface CookieOptions {
  /** How many days a cookie is kept after its last save. Default: 365. */
  days?: number;
  /** Default: `'/'`. */
  path?: string;
  /** Default: the page's host alone. */
  domain?: string;
  /** Default: `'lax'`. */
  sameSite?: 'strict' | 'lax' | 'none';
  /** Default: on for an HTTPS page. */
  secure?: boolean;
}

/** Browsers silently drop a cookie whose name and value together are longer. */
const MAX_BYTES = 4096;

/** Creates a storage with one cookie for each key. Saving a value that does not fit is an error. */
export function cookieStorage({
  days = 365,
  path = '/',
  domain,
  sameSite = 'lax',
  secure,
}: CookieOptions = {}): StateStorage {
  const write = (pair: string, seconds: number): void => {
    const attributes = [`max-age=${Math.round(seconds)}`, `path=${path}`, `samesite=${sameSite}`];
    if (domain) attributes.push(`domain=${domain}`);
    if (secure ?? location.protocol === 'https:') attributes.push('secure');
    document.cookie = [pair, ...attributes].join('; ');
  };
  const pairs = (): string[] => document.cookie.split('; ');
  const getItem = (key: string): string | null => {
    const start = `${encodeURIComponent(key)}=`;
    const pair = pairs().find((candidate) => candidate.startsWith(start));
    return pair === undefined ? null : decodeLeniently(pair.slice(start.length));
  };

  return {
    getItem,
    setItem(key, value) {
      const pair = pairFor(key, value);
      if (pair.length > MAX_BYTES) {
        throw new Error(
          `A cookie holds at most ${MAX_BYTES} bytes, and this one needs ${pair.length}`,
        );
      }
      write(pair, days * 24 * 60 * 60);
      if (!pairs().includes(pair)) throw new Error('The browser refused the cookie');
      // Of two cookies with one name, the one with the longer path is listed first.
      if (getItem(key) !== value) {
        throw new Error(
          `Another cookie named "${key}" has a longer path and hides this one. Delete it`,
        );
      }
    },
    removeItem: (key) => write(`${encodeURIComponent(key)}=`, 0),
    keys: () => pairs().map((pair) => decodeLeniently(pair.split('=')[0])),
    shared: true,
    fits: (key, value) => pairFor(key, value).length <= MAX_BYTES,
  };
}

function pairFor(key: string, value: string): string {
  return `${encodeURIComponent(key)}=${encodeURIComponent(value)}`;
}

/** Other code may have written a cookie that is not encoded. */
function decodeLeniently(text: string): string {
  return attempt(() => decodeURIComponent(text)) ?? text;
}
