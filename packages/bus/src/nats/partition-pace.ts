import { Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import type { Feed } from './feed.js';
import { HOLD_MILLIS } from './pace.js';
import type { Fetched, Pace, Waiting } from './pace.js';

/** How long a partition has to answer, on top of the round trip, before more are asked. */
const PATIENCE_MILLIS = 2;

/**
 * Pulls single events from a group's partitions, in turn. A member that waits asks one, and more and more while none answers,
 * so under load it gets about one event, and an idle one has a long pull open on each. What it gets beyond its needs it gives back.
 */
export class PartitionPace implements Pace {
  /** The partition whose turn is next. Members begin at different ones. */
  private next: number;
  private widening: Work | undefined = undefined;
  private holding: Work | undefined = undefined;
  private isReaderWaiting = false;
  private takenAt = 0;
  private askedAt = 0;
  /** The shortest time from asking to an event. */
  private roundTrip = Infinity;

  constructor(
    private readonly feeds: readonly Feed[],
    private readonly waiting: Waiting,
  ) {
    this.next = Math.floor(Math.random() * feeds.length);
  }

  onEmpty(): void {
    if (!this.isReaderWaiting) this.askedAt = Date.now();
    this.isReaderWaiting = true;
    if (this.widening === undefined) this.widen(0);
  }

  onArrival(): void {
    if (this.isReaderWaiting) this.roundTrip = Math.min(this.roundTrip, Date.now() - this.askedAt);
    this.stopWidening();
    this.watchHolding();
  }

  onTake({ feed }: Fetched): void {
    this.next = this.feeds.indexOf(feed) + 1;
    this.takenAt = Date.now();
    this.watchHolding();
  }

  pause(): void {
    this.stopWidening();
    this.holding?.cancel();
    this.holding = undefined;
  }

  private widen(step: number): void {
    const { feeds } = this;
    this.widening = undefined;
    let more = 2 ** Math.max(0, step - 2);
    for (let i = 0; i < feeds.length && more > 0; i++) {
      const feed = feeds[(this.next + i) % feeds.length];
      if (!feed.mayPull) continue;
      feed.request(1);
      more--;
    }
    if (more > 0) return;
    const patience = PATIENCE_MILLIS + (this.roundTrip === Infinity ? 0 : Math.min(this.roundTrip, HOLD_MILLIS));
    this.widening = Schedulers.timer.schedule(() => this.widen(step + 1), patience);
  }

  private stopWidening(): void {
    this.isReaderWaiting = false;
    this.widening?.cancel();
    this.widening = undefined;
  }

  private watchHolding(): void {
    if (this.holding) return;
    const since = Date.now();
    const held = this.waiting.size > 0 ? this.waiting.at(this.waiting.size - 1) : undefined;
    this.holding = Schedulers.timer.schedule(() => {
      this.holding = undefined;
      if (this.isReaderWaiting) return;
      const isBusy = this.takenAt - since < HOLD_MILLIS / 5;
      // Withdrawn first, or what is given back would come straight here again.
      if (isBusy) for (const feed of this.feeds) void feed.finish();
      if (isBusy || this.waiting.size > 2 || (this.waiting.size > 0 && this.waiting.at(0) === held)) this.giveBack();
      if (!isBusy) this.watchHolding();
    }, HOLD_MILLIS);
  }

  private giveBack(): void {
    for (let left = this.waiting.size; left > 0; left--) {
      const fetched = this.waiting.shift();
      const { feed, delivery } = fetched;
      // Giving back uses up a delivery, and a closing bus is to handle what it has.
      if (feed.deliveryLimit < Infinity || feed.last < Infinity) this.waiting.push(fetched);
      else {
        feed.givenBack = delivery.sequence;
        feed.answer(delivery, 'nak');
      }
    }
  }
}
