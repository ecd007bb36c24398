import { groupBy } from '../utils/objects';
import { Diff, Edit } from './diff';
import {
  ABSENT,
  assemble,
  isEmpty,
  isMissing,
  partAt,
  partIn,
  Parts,
  partsOf,
  POSITION,
  sameParts,
} from './parts';
import { Rules, rulesOf } from './rules';

/**
 * Applies a diff. An edit whose parent is missing is passed over, so no partial row appears, and
 * applying a diff a second time changes no data. Each list is copied once, however long the diff is.
 */
export function apply(value: unknown, edits: Diff, rules?: Rules, depth = 0): unknown {
  let inner: Edit[] = [];
  for (const edit of edits) {
    const { path, to, container } = edit;
    if (path.length > depth) {
      inner.push(edit);
      continue;
    }
    if (container) value = applyBelow(value, inner, rules, depth);
    if (!container || (isMissing(to) ? isEmpty(value, rules) : isMissing(value))) value = to;
    inner = [];
  }
  return applyBelow(value, inner, rules, depth);
}

function applyBelow(whole: unknown, inner: Diff, rules: Rules | undefined, depth: number): unknown {
  if (!inner.length) return whole;
  if (!rules?.rows?.isKeyed(whole)) return applyToParts(whole, inner, rules, depth);
  const ids = inner.map(({ path }) => partAt(path, depth));
  for (const { after } of inner) if (after !== undefined) ids.push(after);
  return rules.rows.edit(whole, ids, (excerpt) => applyToParts(excerpt, inner, rules, depth));
}

function applyToParts(
  whole: unknown,
  inner: Diff,
  rules: Rules | undefined,
  depth: number,
): unknown {
  const before = partsOf(whole, rules);
  if (!before) return whole;
  const byKey = groupBy(inner, ({ path }) => path[depth]);
  const parts: Parts = new Map();
  for (const key of orderAfter(before, inner, depth)) {
    const own = byKey.get(key);
    const old = partIn(before, key);
    const part = own ? apply(old, own, rulesOf(rules, key), depth + 1) : old;
    if (part !== ABSENT) parts.set(key, part);
  }
  return sameParts(whole, before, parts) ? whole : assemble(whole, parts);
}

/** A key in a circular linked list, whose head has no key. */
class Link {
  previous: Link = this;
  next: Link = this;

  constructor(readonly key?: unknown) {}

  unlink(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
  }

  linkAfter(previous: Link): void {
    this.previous = previous;
    this.next = previous.next;
    previous.next = this;
    this.next.previous = this;
  }
}

/** The keys, in order, after the edits have added, removed and moved some. */
function orderAfter(parts: Parts, edits: Diff, depth: number): unknown[] {
  const head = new Link();
  const links = new Map<unknown, Link>([[undefined, head]]);
  const place = (key: unknown, after: Link | undefined): void => {
    const link = links.get(key) ?? new Link(key);
    link.unlink();
    link.linkAfter(after ?? head.previous);
    links.set(key, link);
  };
  for (const key of parts.keys()) place(key, undefined);

  for (const { path, from, to, after, container } of edits) {
    const key = path.at(-1);
    if (path[depth] === POSITION) {
      if (to !== ABSENT && links.has(key)) place(key, links.get(after));
    } else if (path.length > depth + 1) continue;
    else if (to === ABSENT && !container) {
      links.get(key)?.unlink();
      links.delete(key);
    } else if (from === ABSENT && !links.has(key)) place(key, links.get(after));
  }

  const keys: unknown[] = [];
  for (let link = head.next; link !== head; link = link.next) keys.push(link.key);
  return keys;
}
