import { Uni } from 'mutiny-ts';
import { HttpError } from 'mutiny-ts/http';
import { get } from './client.js';
import type { Shop, User } from './shop.js';
import type { Log } from './timeline.js';

/** Three calls at once, as one typed tuple. The page can do without offers, so that call has a fallback. */
export function loadPage(shop: Shop, userId: number, log: Log) {
  const user = get<User>(shop.users, userId, log);
  const orders = get<string[]>(shop.orders, userId, log);
  const offers = get<string[]>(shop.offers, userId, log).onFailure(HttpError).recoverWithItem(['free delivery']);

  return Uni.combine().all().unis(user, orders, offers).asTuple();
}

/** Without `collectFailures()`, the first call to give up would cancel the other, and hide what is wrong with it. */
export function loadSidebar(shop: Shop, userId: number) {
  const offers = get<string[]>(shop.offers, userId);
  const reviews = get<string[]>(shop.reviews, userId);

  return Uni.combine().all().unis(offers, reviews).collectFailures().asTuple();
}
