import { Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import type { ConsumerFeed } from './consumer-feed.js';
import { HOLD_MILLIS } from './pace.js';
import type { Fetched, Pace, Waiting } from './pace.js';

/** How long a partition has to answer, on top of the round trip, before more are asked. */
const PATIENCE_MILLIS = 2;
/** Under load a pull ends soon by itself, or it would bring an event that another member could start on. */
const SHORT_PULL_MILLIS = 3;
/** A member stays with a partition that has a backlog for this many events or this long, since to find a free one takes time. */
const TURN_EVENTS = 16;
const TURN_MILLIS = 200;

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
  /** Whether a backlog has been seen since the reader last waited long. */
  private isUnderLoad = false;
  private turn: { readonly feed: ConsumerFeed; readonly start: number; events: number } | undefined = undefined;
  private takenAt = 0;
  private askedAt = 0;
  /** The shortest time from asking to an event. */
  private roundTrip = Infinity;

  constructor(
    private readonly feeds: readonly ConsumerFeed[],
    private readonly waiting: Waiting,
  ) {
    this.next = Math.floor(Math.random() * feeds.length);
  }

  onEmpty(): void {
    if (!this.isReaderWaiting) this.askedAt = Date.now();
    this.isReaderWaiting = true;
    if (this.widening === undefined) this.widen(0);
  }

  onArrival({ delivery }: Fetched): void {
    this.isUnderLoad ||= delivery.backlog > 0;
    if (this.isReaderWaiting) this.roundTrip = Math.min(this.roundTrip, Date.now() - this.askedAt);
    const isBusy = !this.isReaderWaiting && this.waiting.size === 1 && Date.now() - this.takenAt > HOLD_MILLIS;
    this.stopWidening();
    if (isBusy) this.giveBack();
    else this.watchHolding();
  }

  onTake({ feed, delivery }: Fetched): void {
    const now = (this.takenAt = Date.now());
    const turn = this.turn?.feed === feed ? this.turn : { feed, start: now, events: 0 };
    const stays = delivery.backlog > 0 && ++turn.events < TURN_EVENTS && now - turn.start < TURN_MILLIS;
    this.turn = stays ? turn : undefined;
    this.next = this.feeds.indexOf(feed) + (stays ? 0 : 1);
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
    this.isUnderLoad &&= Date.now() - this.askedAt < HOLD_MILLIS;
    let more = 2 ** Math.max(0, step - 2);
    for (let i = 0; i < feeds.length && more > 0; i++) {
      const feed = feeds[this.next++ % feeds.length];
      if (!feed.mayPull) continue;
      feed.request(1, this.isUnderLoad ? SHORT_PULL_MILLIS : undefined);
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
      else void feed.giveBack(delivery);
    }
  }
}
