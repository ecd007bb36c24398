import { FormControl } from '@angular/forms';
import { bindForm } from 'ngx-signal-store/forms';
import { inScope, startApp } from '../../spec-support/app';
import { docOf, exchange } from '../../spec-support/docs';
import { client, open } from '../../spec-support/empty-boards';

describe('a bound store with a form', () => {
  beforeEach(() => void startApp());

  it("sends a form's last typing when it is destroyed along with that", () => {
    const [{ doc, control }, destroy] = inScope(() => {
      const [own, control] = [open(docOf(1)), new FormControl('')];
      bindForm(own.store.slice('title'), control, { debounce: 1000 });
      return { ...own, control };
    });
    const other = client(2);
    control.setValue('typed');
    destroy();
    exchange(doc, other.doc);
    expect(other.store.snapshot().title).toBe('typed');
  });
});
