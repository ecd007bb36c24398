import { inject } from '@angular/core';
import { BlogStore } from '../../spec-support/examples/related-rows';
import { useQueryTabs } from '../../spec-support/query-tabs';

describe("the manual's store with related rows", () => {
  const { openApp } = useQueryTabs();
  const note = (id: number | string, postId: number) => ({ id, postId, text: 'Hi' });

  async function open() {
    const app = await openApp();
    const store = app.scope(() => inject(BlogStore));
    const posts = [1, 2].map((id) => ({ id, title: 'Old' }));
    await app.reply('GET /api/blog', { posts, notes: [note(1, 1), note(2, 1), note(3, 2)] });
    return { ...app, store };
  }

  it('fills two lists from one request, and counts the notes of each post', async () => {
    const { store, requests } = await open();
    expect([
      store.postList.rows().length,
      store.countOf(1)(),
      store.countOf(2)(),
      requests,
    ]).toEqual([2, 2, 1, []]);
  });

  it("deletes a post's notes with it, and an older reply brings back neither", async () => {
    const { store, reply } = await open();
    const old = { posts: store.posts.snapshot(), notes: store.notes.snapshot() };
    store.postList.reload();
    void store.deletePost(1);
    await reply('DELETE /api/posts/1', null);
    await reply('GET /api/blog', old);
    expect([store.posts.ids(), store.notes.ids(), store.countOf(1)()]).toEqual([[2], [3], 0]);
  });

  it('lists a new note at once, and then under its real id', async () => {
    const { store, reply } = await open();
    const first = () => store.noteList.rows()[0].id;
    void store.addNote(note('draft', 2));
    expect(first()).toBe('draft');
    await reply('POST /api/notes', note(4, 2));
    expect([first(), store.notes.ids(), store.countOf(2)()]).toEqual([4, [1, 2, 3, 4], 2]);
  });

  it('sends the old title to the server for an undo', async () => {
    const { store, reply, requests } = await open();
    const undo = store.renameUndoably(1, 'New');
    await reply('PUT /api/posts/1', null);
    expect(store.posts.item(1)()?.title).toBe('New');
    void undo();
    expect(requests.map(({ body }) => body)).toEqual([{ id: 1, title: 'Old' }]);
    await reply('PUT /api/posts/1', null);
    expect(store.posts.item(1)()?.title).toBe('Old');
  });
});
