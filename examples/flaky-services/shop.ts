import { startService } from './services.js';

export interface User {
  id: number;
  name: string;
}

export interface Product {
  id: number;
  cents: number;
}

export type Shop = Awaited<ReturnType<typeof openShop>>;

/** Starts the six services of a small shop. `offers` and `reviews` are down for good: see plan.ts. */
export async function openShop() {
  return {
    users: await startService('users', (id): User => ({ id, name: 'Customer 7' })),
    orders: await startService('orders', () => ['kettle', 'teapot']),
    offers: await startService('offers', () => ['half-price cups']),
    reviews: await startService('reviews', () => ['Pours well.']),
    catalog: await startService('catalog', (id): Product => ({ id, cents: 100 + id })),
    stock: await startService('stock', () => 12),
  };
}
