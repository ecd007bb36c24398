/** A short id that tells the writers of one storage key apart. It is no secret. */
export function randomId(): string {
  return Math.random().toString(36).slice(2, 8);
}
