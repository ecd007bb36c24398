/**
 * Which calls of outboxes a state includes. For each writer of calls: the number of the last one,
 * and the two ids if that one has replaced a draft id. They are saved together with the state.
 */
export type Receipts = Readonly<
  Record<string, readonly [number: number, draftId?: string, realId?: unknown]>
>;

/** The receipts of a state that includes two others. */
export function joined(ours?: Receipts, theirs?: Receipts): Receipts | undefined {
  for (const [writer, receipt] of Object.entries(theirs ?? {})) {
    if (receipt?.[0] > (ours?.[writer]?.[0] ?? 0)) ours = { ...ours, [writer]: receipt };
  }
  return ours;
}
