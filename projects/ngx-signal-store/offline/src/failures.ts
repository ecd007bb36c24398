import { ɵattempt } from 'ngx-signal-store';
import type { CallError } from './types';
import { savedCopy } from './values';

const MAX_DELAY_MS = 30_000;

/** The HTTP status of an `HttpErrorResponse`, a `Response`, or any error that has one. */
export function statusOf(error: unknown): number | undefined {
  const { status } = Object(error);
  return typeof status === 'number' ? status : undefined;
}

/** Whether a failure may pass by itself. What `fetch` throws has no status. */
export function isTemporary(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  return [0, 401, 408, 425, 429].includes(status) || status >= 500;
}

/** An error as plain data. */
export function toCallError(error: unknown): CallError {
  const { message, statusText, error: reply, body = reply } = Object(error);
  const text = [message, statusText].find((each) => each && typeof each === 'string');
  const status = statusOf(error);
  const saved = ɵattempt(() => savedCopy(body));
  return {
    message: text ?? (status === undefined ? String(error) : `Status ${status}`),
    ...(status !== undefined && { status }),
    ...(saved !== undefined && { body: saved }),
  };
}

/** How many milliseconds to wait after a failed attempt. */
export function waitAfter(error: unknown, attempts: number, delay: number): number {
  // The jitter keeps clients that have failed together from coming back together.
  const backoff = delay * 2 ** Math.min(attempts - 1, 30) * (1 + Math.random() / 4);
  return Math.max(Math.min(backoff, Math.max(delay, MAX_DELAY_MS)), retryAfter(error) || 0);
}

/** The header has seconds, or a date. */
function retryAfter(error: unknown): number {
  const header = `${ɵattempt(() => Object(error).headers.get('Retry-After'))}`;
  return /^\s*\d+\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
}
