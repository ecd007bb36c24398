import type { Logout } from '../../logout/logouts';

/** What other tabs have said that they stored: a text, `''` if that is not known, or `null` for a removal. */
export type News = readonly (string | null)[];

/**
 * Neither a read nor a removal is under way.
 *
 * - `unread`: the data has not been read, or the last read failed. Nothing may be saved over it.
 * - `reloading`: the same, and the data wins over whatever this tab has saved.
 * - `stale`: another tab may have changed the data. It is read before a save, if there is time.
 * - `synced`: the data is what was last read or written.
 */
export interface Idle {
  readonly name: 'unread' | 'reloading' | 'stale' | 'synced';
  /** The news since the last read. */
  readonly news: News;
}

/** A read is under way. */
export interface Reading {
  readonly name: 'reading';
  /** The phase in which it began. */
  readonly from: Idle;
  /** The phase once it has succeeded. */
  readonly next: Idle;
}

/** A request to drop the saved data. */
export interface Clearance {
  /** The saved parts that later writes count from. */
  readonly parts: unknown;
  /** The logout that asks for it, if one does. */
  readonly logout?: Logout;
  /** It is `false` if another page has cleared the storage, which by now may hold the next user's data. */
  readonly erases: boolean;
}

/** The data is to be dropped. What a read or a save under way brings is ignored. */
export interface Clearing {
  readonly name: 'clearing';
  readonly clearance: Clearance;
  /** The phase once that is over. */
  readonly next: Idle;
}

/** Where a store stands with its saved data. */
export type Phase = Idle | Reading | Clearing;

/** What can move a store to another phase. */
export type PhaseEvent =
  | { readonly type: 'changed'; readonly text: string | null }
  | { readonly type: 'clear' | 'cleared'; readonly clearance: Clearance }
  | { readonly type: 'reload' | 'read' | 'done' | 'interrupted' | 'failed' };

const SYNCED: Idle = { name: 'synced', news: [] };
const STALE: Idle = { name: 'stale', news: [] };

/** The phase after an event. */
export function nextPhase(phase: Phase, event: PhaseEvent): Phase {
  if (event.type === 'clear') {
    const { clearance } = event;
    return { name: 'clearing', clearance, next: clearance.erases ? SYNCED : STALE };
  }
  switch (phase.name) {
    case 'clearing':
      if (event.type === 'changed') return { ...phase, next: STALE };
      return event.type === 'cleared' && event.clearance === phase.clearance ? phase.next : phase;
    case 'reading':
      if (event.type === 'done') return phase.next;
      if (event.type === 'failed' || event.type === 'interrupted') {
        return withoutRead(phase, event.type === 'failed');
      }
      return { ...phase, next: nextIdle(phase.next, event) };
    default:
      return event.type === 'read'
        ? { name: 'reading', from: phase, next: SYNCED }
        : nextIdle(phase, event);
  }
}

function nextIdle(phase: Idle, event: PhaseEvent): Idle {
  if (event.type === 'reload') return { ...phase, name: 'reloading' };
  if (event.type !== 'changed') return phase;
  const name = phase.name === 'synced' ? 'stale' : phase.name;
  return { name, news: joined(phase.news, [event.text]) };
}

/** The phase after a read that has brought nothing. */
function withoutRead({ from, next }: Reading, failed: boolean): Idle {
  const news = joined(from.news, next.news);
  if (from.name === 'reloading' || next.name === 'reloading') return { name: 'reloading', news };
  return { name: failed || from.name === 'unread' ? 'unread' : 'stale', news };
}

/** A removal makes earlier news void. */
function joined(earlier: News, later: News): News {
  return later.includes(null) ? later : [...earlier, ...later];
}
