import { createEnvironmentInjector, EnvironmentInjector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import { batch, EntityStore, SignalStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { startApp } from '../../spec-support/app';
import { begin } from '../../spec-support/calls';
import { docOf, exchange } from '../../spec-support/docs';
import { simulate, SIMULATION_TIMEOUT } from '../../spec-support/simulation/harness';

type Card = { id: string; text?: string; note?: string };

const index = fc.nat(20);
const STEPS = fc.array(
  fc.oneof(
    fc.record({
      do: fc.constant('switch'),
      room: fc.nat(1),
      by: fc.constantFrom('disconnect', 'destroy', 'restart', 'batch'),
    }),
    fc.record({ do: fc.constant('edit on another device'), index }),
    fc.record({ do: fc.constant('sync') }),
    fc.record({
      do: fc.constantFrom('add', 'edit', 'remove'),
      index,
      how: fc.constantFrom('direct', 'optimistic', 'with a reply'),
    }),
    fc.record({ do: fc.constantFrom('succeed', 'fail'), index }),
  ),
  { maxLength: 30, size: 'max' },
);

describe('a simulated user who switches between rooms', () => {
  it(
    'finds each edit that has succeeded in its own room, and nowhere else',
    () => {
      const errors = startApp();
      return simulate(STEPS, async (steps) => {
        const injector = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
        let clients = 0;
        const open = () => {
          const store = new SignalStore({ cards: [] as Card[] }, { injector });
          const doc = docOf(++clients);
          const cards = new EntityStore(store.slice('cards'));
          return { store, cards, doc, binding: bindYDoc(store, doc) };
        };
        // Both rooms have the same ids, so that an edit of one fits the other.
        const rooms = [open(), open()].map((room) => {
          room.cards.add(['a', 'b', 'c'].map((id) => ({ id })));
          const expected = new Map<string, Card>(room.cards.snapshot().map((it) => [it.id, it]));
          return { ...room, expected, busy: new Set<string>() };
        });
        const own = open();
        let [room, isSynced] = [rooms[0], false];
        const calls: ((succeeds: boolean) => void)[] = [];

        function sync() {
          exchange(own.doc, room.doc);
          exchange(own.doc, room.doc);
          isSynced = true;
        }
        function switchTo(next: typeof room, by = 'disconnect') {
          if (isSynced) sync();
          const rebind = () => {
            if (by === 'destroy') own.doc.destroy();
            else own.binding.disconnect();
            if (by === 'restart') own.store.restartState();
            own.binding = bindYDoc(own.store, (own.doc = docOf(++clients)));
          };
          if (by !== 'batch') rebind();
          else batch(() => (write('add', 0, 'direct', `batch ${clients}`), rebind()));
          [room, isSynced] = [next, false];
        }
        function editElsewhere(index: number, text: string) {
          if (!isSynced) return;
          sync();
          const id = room.cards.ids()[index % room.cards.count()];
          if (!id) return;
          room.cards.update(id, { text });
          room.expected.set(id, { ...room.expected.get(id), id, text });
          sync();
        }
        function write(kind: string, index: number, how: string, text: string) {
          const { expected, busy } = room;
          // With one open call to a row at most, the result does not depend on the order.
          const free = own.cards.ids().filter((id) => !busy.has(id));
          const id = kind === 'add' ? text : free[index % free.length];
          if (!isSynced || !id) return;
          const optimistic = () =>
            kind === 'remove' ? own.cards.remove(id) : own.cards.upsert({ id, text });
          const reply = how === 'with a reply' && kind !== 'remove' ? { note: text } : undefined;
          const note = () =>
            kind === 'remove'
              ? expected.delete(id)
              : expected.set(id, { ...expected.get(id), id, text, ...reply });
          if (how === 'direct') return void (optimistic(), note());
          const call = begin({ optimistic, onSuccess: () => reply && own.cards.update(id, reply) });
          busy.add(id);
          calls.push((succeeds) => {
            busy.delete(id);
            if (!succeeds) return call.fail();
            call.succeed();
            note();
          });
        }

        sync();
        for (const [at, step] of steps.entries()) {
          if ('room' in step) switchTo(rooms[step.room], step.by);
          else if ('how' in step) write(step.do, step.index, step.how, `step ${at}`);
          else if (step.do === 'sync') sync();
          else if (step.do === 'edit on another device') editElsewhere(step.index, `peer ${at}`);
          else calls.splice(step.index % calls.length, 1)[0]?.(step.do === 'succeed');
          await Promise.resolve();
        }
        for (const end of calls) end(true);
        for (const each of rooms) {
          switchTo(each);
          sync();
        }
        const text = (cards: Iterable<Card>) =>
          JSON.stringify([...cards].map(({ id, text, note }) => [id, text, note]).sort());
        const [actual, wanted] = [
          rooms.map(({ cards }) => text(cards.snapshot())).join('\n'),
          rooms.map(({ expected }) => text(expected.values())).join('\n'),
        ];
        injector.destroy();
        if (errors.length) throw errors[0];
        if (actual !== wanted) throw new Error(`The rooms hold\n${actual}\nand not\n${wanted}`);
      });
    },
    SIMULATION_TIMEOUT,
  );
});
