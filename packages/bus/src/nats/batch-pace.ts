import type { ConsumerFeed } from './consumer-feed.js';
import { HOLD_MILLIS } from './pace.js';
import type { Fetched, Pace } from './pace.js';
import { PULL_BYTES } from './pull-request.js';

const LARGEST_BATCH = 512;
/** Only a reader that has shown itself quick, by reaching this batch, gets events before it asks. */
const SMALLEST_OVERLAP = 16;

/** Pulls from one feed in batches, which grow while the reader is quick. The next is on its way while one is handled. */
export class BatchPace implements Pace {
  private batch = 1;
  private batchStart = 0;
  private waiting = 0;
  private waitingBytes = 0;

  constructor(
    private readonly feed: ConsumerFeed,
    private readonly bufferSize: number,
  ) {}

  onEmpty(): void {
    if (!this.feed.mayPull) return;
    const largest = Math.min(this.bufferSize, LARGEST_BATCH);
    this.batch = this.isQuick ? Math.min(this.batch * 2, largest) : Math.ceil(this.batch / 8);
    this.batchStart = Date.now();
    this.feed.request(Math.min(this.batch, this.bufferSize - this.waiting));
  }

  onArrival({ delivery }: Fetched): void {
    this.waiting++;
    this.waitingBytes += delivery.bytes.length;
  }

  onTake({ delivery }: Fetched): void {
    this.waiting--;
    this.waitingBytes -= delivery.bytes.length;
    if (this.batch < SMALLEST_OVERLAP || !this.feed.mayPull || this.waitingBytes > PULL_BYTES) return;
    if (this.waiting <= Math.min(this.batch, this.bufferSize / 2) && this.isQuick) this.onEmpty();
  }

  pause(): void {}

  private get isQuick(): boolean {
    return Date.now() - this.batchStart < HOLD_MILLIS;
  }
}
