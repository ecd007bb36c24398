import { HttpClient } from '@angular/common/http';
import { computed, inject, Injectable } from '@angular/core';
import { EntityStore, liveView, SignalStore, task } from 'ngx-signal-store';
import { storeQuery } from 'ngx-signal-store/query';

// Shown in docs/server-data.md

interface Post {
  id: number;
  title: string;
}

interface Note {
  id: number | string;
  postId: number;
  text: string;
}

@Injectable({ providedIn: 'root' })
export class BlogStore extends SignalStore<{ posts: Post[]; notes: Note[] }> {
  private readonly http = inject(HttpClient);

  readonly posts = new EntityStore(this.slice('posts'));
  readonly notes = new EntityStore(this.slice('notes'));

  // Two queries with one key share a request, and each takes its own rows from the reply.
  private readonly blog = () => ({
    queryKey: ['blog'],
    queryFn: () => this.http.get<{ posts: Post[]; notes: Note[] }>('/api/blog'),
  });
  readonly postList = storeQuery(this.blog, { into: this.posts, rows: (reply) => reply.posts });
  readonly noteList = storeQuery(this.blog, {
    into: this.notes,
    rows: (reply) => reply.notes,
    include: () => true,
  });

  private readonly byPost = liveView(this.notes).groupBy((note) => note.postId);

  countOf(postId: number) {
    return computed(() => this.byPost.get(postId).count());
  }

  // Both removals show at once, and both are taken back if the server refuses.
  readonly deletePost = task((id: number) => this.http.delete(`/api/posts/${id}`), {
    optimistic: (id) => {
      this.posts.remove(id);
      this.notes.remove((note) => note.postId === id);
    },
  });

  // Call it with a draft id, such as `crypto.randomUUID()`. The server's row takes the draft's place.
  readonly addNote = task(
    ({ postId, text }: Note) => this.http.post<Note>('/api/notes', { postId, text }),
    {
      optimistic: (draft) => this.notes.add(draft),
      onSuccess: (note, draft) => this.notes.upsert(note, { inPlaceOf: draft.id }),
    },
  );

  readonly rename = task((post: Post) => this.http.put(`/api/posts/${post.id}`, post), {
    optimistic: (post) => this.posts.update(post.id, post),
  });

  // An undo sends no request. To undo on the server, call the task again with the old value.
  renameUndoably(id: number, title: string) {
    const old = this.posts.item(id)();
    void this.rename({ id, title });
    return () => old && this.rename(old);
  }

  constructor() {
    super({ posts: [], notes: [] }, { name: 'blog' });
  }
}
