import { SignalStoreError, ɵcodec } from 'ngx-signal-store';

/** Makes a query's data safe for JSON, or throws an error that names the part in the way. */
export function encodeReply(queryHash: string, data: unknown): unknown {
  return ɵcodec.encode(data, (what, path) => {
    const advice = `Cannot save ${what} at "${path.join('.')}" in the reply for ${queryHash}. Make it plain data.`;
    throw new SignalStoreError('unsavable', 'storeQuery', advice);
  });
}
