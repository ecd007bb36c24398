/** Waits for a timer. */
export const sleep = (ms = 0): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** The bytes in use after garbage collection. */
export async function heap(): Promise<number> {
  for (let round = 0; round < 3; round++) {
    await sleep();
    (globalThis as unknown as { gc(): void }).gc();
  }
  return (performance as unknown as { memory: { usedJSHeapSize: number } }).memory.usedJSHeapSize;
}
