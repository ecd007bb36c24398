/**
 * Where a store stands with its stored text.
 *
 * - `unread`: the text has not been read, or the last read failed. Nothing may be saved over it.
 * - `reloading`: the same, and the text wins over whatever this tab has saved.
 * - `stale`: another tab may have changed the text. It is read before a save, if there is time.
 * - `reading`: a read is under way.
 * - `synced`: the text is the one that was last read or written.
 * - `clearing`: the text is to be dropped. What a read or a save under way brings is ignored.
 */
export type Phase = 'unread' | 'reloading' | 'stale' | 'reading' | 'synced' | 'clearing';

/** What can move a store to another phase. */
export type PhaseEvent = 'changed' | 'reload' | 'clear' | 'cleared' | 'read' | 'done' | 'failed';

const TRANSITIONS: Record<Phase, Partial<Record<PhaseEvent, Phase>>> = {
  unread: { read: 'reading', reload: 'reloading' },
  reloading: { read: 'reading' },
  stale: { read: 'reading', failed: 'unread', reload: 'reloading' },
  reading: { done: 'synced', failed: 'unread', changed: 'stale', reload: 'reloading' },
  synced: { read: 'reading', changed: 'stale', reload: 'reloading' },
  clearing: { cleared: 'synced' },
};

/** The phase after an event. An event that a phase does not list leaves it as it is. */
export function nextPhase(phase: Phase, event: PhaseEvent): Phase {
  return event === 'clear' ? 'clearing' : (TRANSITIONS[phase][event] ?? phase);
}
