import { Routes } from '@angular/router';

/** The demo's pages. The navigation lists those that have a title. */
export const routes: Routes = [
  {
    path: 'cart',
    title: 'Cart',
    loadComponent: () => import('./cart/cart-page').then((m) => m.CartPage),
  },
  { path: '**', redirectTo: 'cart' },
];
