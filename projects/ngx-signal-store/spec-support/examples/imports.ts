import { ImportSource } from 'ngx-signal-store';

// Shown in docs/moving-over.md

interface ById {
  ids: number[];
  filter: string;
  entityMap: Record<number, object>;
  entities: Record<number, object>;
}

export const RECIPES: Record<string, ImportSource> = {
  'ng-simple-state': { key: 'NgSimpleState::TodoStore' },

  'ngrx-toolkit': {
    key: 'todos',
    read(text) {
      const { ids, entityMap, filter }: ById = JSON.parse(text);
      return { todos: ids.map((id) => entityMap[id]), filter };
    },
  },

  'ngrx-store-localstorage': { key: 'list' },

  ngxs: { key: '@@STATE', read: (text) => JSON.parse(text).list },

  elf: {
    key: 'todos',
    read(text) {
      const { ids, entities, filter }: ById = JSON.parse(text);
      return { todos: ids.map((id) => entities[id]), filter };
    },
  },

  zustand: { key: 'todo-storage', read: (text) => JSON.parse(text).state },

  'redux-persist': {
    key: 'persist:root',
    read(text) {
      const { todos, filter } = JSON.parse(text);
      return { todos: JSON.parse(todos), filter: JSON.parse(filter) };
    },
  },
};
