import { Routes } from '@angular/router';
import type { HeroDetail } from './heroes/hero-detail';

/** The demo's pages. The navigation lists those that have a title. */
export const routes: Routes = [
  {
    path: 'cart',
    title: 'Cart',
    loadComponent: () => import('./cart/cart-page').then((m) => m.CartPage),
  },
  {
    path: 'table',
    title: 'Table',
    loadComponent: () => import('./table/table-page').then((m) => m.TablePage),
  },
  {
    path: 'todos',
    title: 'Todos',
    loadComponent: () => import('./todos/todos-page').then((m) => m.TodosPage),
  },
  {
    path: 'heroes',
    title: 'Heroes',
    loadComponent: () => import('./heroes/heroes-page').then((m) => m.HeroesPage),
    children: [
      { path: '', loadComponent: () => import('./heroes/hero-list').then((m) => m.HeroList) },
      {
        path: ':id',
        loadComponent: () => import('./heroes/hero-detail').then((m) => m.HeroDetail),
        canDeactivate: [(page: HeroDetail): boolean => page.confirmLeaving()],
      },
    ],
  },
  {
    path: 'board',
    title: 'Board',
    loadComponent: () => import('./board/board-page').then((m) => m.BoardPage),
  },
  {
    path: 'profile',
    title: 'Profile',
    loadComponent: () => import('./profile/profile-page').then((m) => m.ProfilePage),
  },
  { path: '**', redirectTo: 'cart' },
];
