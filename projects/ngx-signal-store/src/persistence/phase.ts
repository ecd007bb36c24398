/**
 * Where a store stands with its stored text.
 *
 * - `stale`: the text must be read before anything is saved. Every store starts here.
 * - `reloading`: the same, and the text wins over whatever this tab has saved.
 * - `reading`: a read is under way.
 * - `synced`: the text is the one that was last read or written.
 * - `clearing`: the text is to be dropped. What a read or a save under way brings is ignored.
 */
export type Phase = 'stale' | 'reloading' | 'reading' | 'synced' | 'clearing';

/** What can move a store to another phase. */
export type PhaseEvent = 'changed' | 'reload' | 'clear' | 'read' | 'done' | 'failed';

const TRANSITIONS: Record<Phase, Partial<Record<PhaseEvent, Phase>>> = {
  stale: { read: 'reading', reload: 'reloading' },
  reloading: { read: 'reading' },
  reading: { done: 'synced', failed: 'stale', changed: 'stale', reload: 'reloading' },
  synced: { read: 'reading', changed: 'stale', reload: 'reloading' },
  clearing: { done: 'synced' },
};

/** The phase after an event. An event that a phase does not list leaves it as it is. */
export function nextPhase(phase: Phase, event: PhaseEvent): Phase {
  return event === 'clear' ? 'clearing' : (TRANSITIONS[phase][event] ?? phase);
}
