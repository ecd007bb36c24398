import { batch, EntityStore, logPlugin, SignalStore } from 'ngx-signal-store';
import { of } from 'rxjs';
import { collect, inApp, startApp } from '../../spec-support/app';

class Cart extends SignalStore<{ lines: { id: number }[]; n: number }> {
  readonly lines = new EntityStore(this.slice('lines'));
  addLine() {
    this.lines.add({ id: this.lines.count() });
  }
  twice() {
    batch(() => [1, 2].forEach((n) => this.set('n', n)));
  }
}

describe('a change', () => {
  const create = (options = {}) =>
    inApp(() => new Cart({ lines: [], n: 0 }, { name: 'cart', ...options }));
  beforeEach(() => void startApp());

  it('names the method that made it, even if a listener called that', () => {
    const cart = create();
    const changes = collect(cart.changes$);
    cart.changes$.subscribe(({ action }) => action === 'add' && cart.twice());
    cart.addLine();
    cart.set('n', 9);
    expect(changes.map(({ action, method }) => `${action} ${method}`)).toEqual([
      'add addLine',
      'batch twice',
      'set n undefined',
    ]);
  });

  it('is logged with its method', () => {
    const log = spyOn(console, 'log');
    create({ plugins: [logPlugin()] }).addLine();
    expect(log.calls.argsFor(0)[1]).toBe('[cart] add in addLine');
  });

  it('has the name that connect was given', () => {
    const cart = create();
    const changes = collect(cart.changes$);
    cart.connect('n', of(1), { name: 'ticked' });
    cart.connect(of(2), { name: 'added', reducer: ({ n }, more) => ({ n: n + more }) });
    expect(changes.map(({ action }) => action)).toEqual(['ticked', 'added']);
  });
});
