import { failure, issue, useOutboxes } from '../../spec-support/outbox';

describe('an outbox with draft ids', () => {
  const { open, next } = useOutboxes();

  it('replaces a draft id in every call, in one change', async () => {
    const { create, edit, like, box, seen, issues, waitsFor } = await open();
    void create(issue('draft', 'made'));
    void edit({ id: 'draft', title: 'edited' });
    void create({ ...issue('child', 'sub'), parentId: 'draft' });
    seen.length = 0;
    (await next()).resolve(issue(7, 'made'));
    const second = await next();
    void like('draft');
    expect([second.arg, box.waiting().at(-1)!.arg, issues.item('child')()?.parentId]).toEqual([
      { id: 7, title: 'edited' },
      7,
      7,
    ]);
    second.resolve();
    (await next()).resolve(issue(8, 'sub'));
    (await next()).resolve();
    await waitsFor(0);
    expect(seen).toEqual(
      ['7:edited:0,child:sub:0', '7:edited:1,child:sub:0', '7:edited:1,8:sub:0'].map(
        (rows) => `1:old:0,2:old:0,${rows}`,
      ),
    );
  });

  it('gives onSuccess the draft id, and a rejected call the real one', async () => {
    const { box, run, edit } = await open();
    const args: unknown[] = [];
    const create = box.task('other', run<number>('other'), {
      replaceId: (id, draft: { id: string }) => [draft.id, id],
      onSuccess: (_, draft) => args.push(draft),
    });
    void edit({ id: 1, parentId: 'draft' });
    const result = create({ id: 'draft' });
    (await next()).reject(failure(422));
    (await next()).resolve(7);
    await result;
    expect([args, box.rejected()[0].arg]).toEqual([[{ id: 'draft' }], { id: 1, parentId: 7 }]);
  });
});
