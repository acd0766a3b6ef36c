import type { RingBuffer } from '@mutiny-ts/core/base';
import type { ConsumerFeed } from './consumer-feed.js';
import type { Delivery } from './delivery.js';

/** A message that a subscriber has fetched. */
export interface Fetched {
  readonly feed: ConsumerFeed;
  readonly delivery: Delivery;
}

/** The messages that wait for a subscriber, oldest first. */
export type Waiting = RingBuffer<Fetched>;

/** A member that keeps an event waiting for longer than this has fetched too much: another could have had it. */
export const HOLD_MILLIS = 50;

/** Decides when a subscriber pulls, from which feed, and how much. */
export interface Pace {
  /** The reader waits, and there is nothing to give it. It may be called again for the same wait. */
  onEmpty(): void;
  onArrival(fetched: Fetched): void;
  onTake(fetched: Fetched): void;
  /** No pull follows until the next `onEmpty` or `onTake`. */
  pause(): void;
}
