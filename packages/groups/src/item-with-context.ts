import type { Context } from '@mutiny-ts/core/base';

/** An item together with the context of the subscription that it belongs to. Made by `attachContext()`. */
export interface ItemWithContext<T> {
  /** The item. */
  get(): T;
  /** The subscription's context. */
  context(): Context;
}

export function attaching<T>(context: Context): (item: T) => ItemWithContext<T> {
  return (item) => ({ get: () => item, context: () => context });
}
