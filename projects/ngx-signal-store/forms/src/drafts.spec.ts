import { ChangeDetectionStrategy, Component, inject, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  FormControl,
  FormGroup,
  FormsModule,
  ReactiveFormsModule,
  Validators,
} from '@angular/forms';
import { form, FormField } from '@angular/forms/signals';
import { QueryClient } from '@tanstack/query-core';
import fc from 'fast-check';
import {
  batch,
  draftOf,
  EntityStore,
  memoryStorage,
  persistenceOf,
  SignalStore,
  task,
  undoHistory,
} from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import { Subject } from 'rxjs';
import { inApp, sleep, startApp, tick } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { simulate, SIMULATION_TIMEOUT } from '../../spec-support/simulation/harness';

const FIELDS = ['a', 'b'] as const;
type Field = (typeof FIELDS)[number];
type Row = { id: number } & Record<Field, string>;

const row = (id: number): Row => ({ id, a: `${id}:a`, b: `${id}:b` });

@Component({
  imports: [FormsModule, ReactiveFormsModule, FormField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <input [(ngModel)]="a" />
    <input [(ngModel)]="b" />
    <input [formField]="fields.a" />
    <input [formField]="fields.b" />
    <input [formControl]="group.controls.a" />
    <input [formControl]="group.controls.b" />
  `,
})
class Dialog {
  readonly options = { persist: { key: 'rows', storage: memoryStorage(), sync: true } };
  readonly rows = new EntityStore([1, 2, 3].map(row), { name: 'here', ...this.options });
  readonly otherTab = new EntityStore([1, 2, 3].map(row), { name: 'there', ...this.options });
  readonly id = signal(1);
  readonly draft = draftOf(new SignalStore<Row>(this.rows.item(this.id)));
  readonly history = undoHistory(this.draft);
  readonly a = this.draft.slice('a');
  readonly b = this.draft.slice('b');
  readonly fields = form(this.draft);
  readonly group = new FormGroup({ a: new FormControl(''), b: new FormControl('') });
  readonly binding = bindForm(this.draft, this.group);
  readonly client = inject(QueryClient);
  readonly query = storeQuery<Row[]>(() => ({ queryKey: ['rows'], enabled: false }), {
    into: this.rows,
  } as never);
}

const STEPS = fc.array(
  fc.record({
    kind: fc.constantFrom(
      ...([
        'type',
        'type',
        'type',
        'save',
        'save',
        'accept',
        'refuse',
        'commit',
        'discard',
      ] as const),
      ...(['refetch', 'other tab', 'select', 'reorder', 'vanish'] as const),
    ),
    field: fc.constantFrom(...FIELDS),
    n: fc.nat(2),
  }),
  { maxLength: 25, size: 'max' },
);

describe('a draft in all three kinds of form', () => {
  it(
    'loses no typing and keeps it in its row, whatever happens to the source',
    () =>
      simulate(STEPS, async (steps) => {
        const errors = startApp({}, [provideStoreQuery()]);
        const fixture = TestBed.createComponent(Dialog);
        const { rows, otherTab, id, draft, history, client } = fixture.componentInstance;
        const inputs: HTMLInputElement[] = [...fixture.nativeElement.querySelectorAll('input')];
        async function render() {
          fixture.detectChanges();
          tick();
          // ngModel writes to its input in a microtask.
          for (let turn = 0; turn < 3; turn++) await Promise.resolve();
        }
        const flush = async () => {
          for (const store of [rows, otherTab, rows]) await persistenceOf(store).flush();
        };
        function call(optimistic: () => unknown) {
          const reply = new Subject<void>();
          void inApp(() => task(() => reply, { optimistic, onError: () => undefined }))();
          return reply;
        }
        /** Each typed text is unique, so the source can have it for good only through a save. */
        const typed = new Map<Field, string>();
        const saved = new Set<string | undefined>();
        const open: { reply: Subject<void>; texts: string[] }[] = [];

        await render();
        for (const [at, { kind, field, n }] of steps.entries()) {
          const text = (row: number) => `${row}:${kind} ${at}`;
          const [current, other] = [id(), n + 1];
          if (kind === 'type') {
            typed.set(field, text(current));
            const input = inputs[n * 2 + FIELDS.indexOf(field)];
            Object.assign(input, { value: text(current) }).dispatchEvent(new Event('input'));
          } else if (kind === 'save') {
            const changes = draft.changes();
            const reply = call(() => (n ? rows.update(current, changes) : draft.commit()));
            open.push({ reply, texts: Object.values(changes) as string[] });
          } else if (kind === 'accept' || kind === 'refuse') {
            for (const { reply, texts } of open.splice(n % open.length, 1)) {
              if (kind === 'refuse') reply.error('no');
              else {
                texts.forEach((text) => saved.add(text));
                reply.next();
                reply.complete();
              }
            }
          } else if (kind === 'commit') {
            typed.forEach((text) => saved.add(text));
            draft.commit();
          } else if (kind === 'discard') {
            typed.clear();
            draft.discard();
          } else if (kind === 'refetch') {
            client.setQueryData(['rows'], [{ ...row(other), [field]: text(other) }]);
          } else if (kind === 'other tab') {
            await flush();
            otherTab.update(other, { [field]: text(other) });
            await flush();
          } else if (kind === 'select') {
            if (other !== current) typed.clear();
            id.set(other);
            // A shortcut may come before change detection.
            if (other !== current && field === 'a') history.undo();
          } else if (kind === 'reorder') rows.move(current, n);
          else {
            const removal = call(() => rows.remove(current));
            await render();
            removal.error('no');
          }
          // A save may bring a merge, which must not land between the render and the checks.
          await flush();
          await render();

          const shown = rows.item(id())()!;
          const changes: Partial<Row> = draft.changes();
          const fail = (what: string) => {
            throw new Error(
              `Step ${at}: ${what}. ${JSON.stringify([draft(), shown, changes, [...typed]])}`,
            );
          };
          for (const [index, field] of FIELDS.entries()) {
            const value = draft()[field];
            if (saved.has(typed.get(field)) && !(field in changes)) typed.delete(field);
            if (value !== (typed.get(field) ?? shown[field])) fail(`${field} is wrong`);
            if (typed.has(field) !== field in changes) fail(`the changes are wrong in ${field}`);
            if (field in changes && value === shown[field] && !open.length) {
              fail('an edit has not ended');
            }
            if (value !== (changes[field] ?? shown[field])) {
              fail('the changes do not give the draft');
            }
            if ([0, 2, 4].some((first) => inputs[first + index].value !== value)) {
              fail('a form differs');
            }
            if (rows.snapshot().some((each) => !each[field].startsWith(`${each.id}:`))) {
              fail('a text is in another row');
            }
          }
          if (draft.dirty() !== typed.size > 0) fail('dirty is wrong');
        }
        if (errors.length) throw errors[0];
      }),
    SIMULATION_TIMEOUT,
  );
});

describe('what bindForm holds back from a draft', () => {
  function open(options: object) {
    startApp();
    return inApp(() => {
      const [rows, id] = [new EntityStore([1, 2].map(row)), signal(1)];
      const draft = draftOf(rows.item(id));
      const control = new FormControl('', Validators.required);
      bindForm(draft.slice('a'), control, options);
      return { rows, id, draft, control };
    });
  }

  it('goes with the edits', () => {
    const { draft, control } = open({ validOnly: true });
    control.setValue('');
    draft.discard();
    expect(control.value).toBe('1:a');
  });

  it('does not reach the next row', async () => {
    const { id, draft, control } = open({ debounce: 1 });
    control.setValue('typed');
    id.set(2);
    await sleep(10);
    expect([draft(), control.value]).toEqual([row(2), '2:a']);
  });

  it('outlasts a change of the source', async () => {
    const { rows, draft, control } = open({ debounce: 1 });
    control.setValue('typed');
    rows.update(1, { a: 'theirs' });
    await sleep(10);
    expect(draft.changes()).toEqual({ a: 'typed' });
  });
});

describe('a draft with a debounced form', () => {
  const TYPED = { ...row(1), a: 'typed' };

  function typeIntoDraft() {
    startApp();
    const rows = inApp(() => new EntityStore([row(1)]));
    const draft = inApp(() => draftOf(rows.item(1)));
    const group = new FormGroup({ a: new FormControl('') });
    bindForm(draft, group, { debounce: 60_000 });
    group.controls.a.setValue('typed');
    return { rows, draft, group };
  }

  it('commits the typing that still waits', () => {
    const { rows, draft } = typeIntoDraft();
    expect([draft.commit(), draft.dirty()]).toEqual([true, false]);
    expect(rows.snapshot()).toEqual([TYPED]);
  });

  it('lets an earlier write of the same batch replace that typing', () => {
    const { rows, draft, group } = typeIntoDraft();
    batch(() => (draft.slice('a').set('code'), draft.commit()));
    expect([rows.snapshot()[0].a, group.value.a]).toEqual(['code', 'code']);
  });

  const FAILURES: Record<string, (writes: () => unknown) => void> = {
    batch: (writes) =>
      expect(() =>
        batch(() => {
          writes();
          throw new Error('no');
        }),
      ).toThrowError('no'),
    call: (writes) => attempt(writes).fail(),
  };
  for (const [what, failWith] of Object.entries(FAILURES)) {
    it(`keeps the typing if the ${what} that commits it fails`, () => {
      const { rows, draft, group } = typeIntoDraft();
      failWith(() => draft.commit());
      expect([rows.snapshot(), group.value.a]).toEqual([[row(1)], 'typed']);
      draft.commit();
      expect(rows.snapshot()).toEqual([TYPED]);
    });
  }

  it('shows the typing again if a batch that has replaced it fails', () => {
    const { rows, draft, group } = typeIntoDraft();
    FAILURES['batch'](() => (draft.slice('a').set('code'), draft.commit()));
    expect(group.value.a).toBe('typed');
    draft.commit();
    expect(rows.snapshot()).toEqual([TYPED]);
  });
});
