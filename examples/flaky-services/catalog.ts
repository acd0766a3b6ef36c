import { Multi } from 'mutiny-ts';
import { get } from './client.js';
import type { Product, Shop } from './shop.js';

/** Counts the calls in flight, to show that `merge(8)` holds its limit. */
export class Gauge {
  private current = 0;
  peak = 0;

  enter(): void {
    this.peak = Math.max(this.peak, ++this.current);
  }

  leave(): void {
    this.current--;
  }
}

/** Products 0 to `count - 1`, eight calls at a time, as they arrive. A stalled call holds up only its own slot. */
export function streamCatalog(shop: Shop, count: number, inFlight: Gauge): Multi<Product> {
  // prettier-ignore
  const getProduct = (id: number) =>
    get<Product>(shop.catalog, id)
      .onSubscription().invoke(() => inFlight.enter())
      .onTermination().invoke(() => inFlight.leave());

  return Multi.createFrom().range(0, count).onItem().transformToUni(getProduct).merge(8);
}
