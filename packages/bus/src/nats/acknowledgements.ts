import { Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import type { Fetched } from './pace.js';

/** A worker that dies repeats at most this many events that it had handled. */
const MOST_HELD = 64;

/**
 * Gathers the acknowledgements of a quick reader for a millisecond. The client writes to its socket after each microtask that
 * has published, so one at a time they cost a system call each, which is more than all the rest of a delivery.
 */
export class Acknowledgements {
  private readonly held: Fetched[] = [];
  private timer: Work | undefined = undefined;

  add(fetched: Fetched, mayWait: boolean): void {
    if (!fetched.feed.cursor.isAcknowledged) return;
    this.held.push(fetched);
    if (!mayWait || this.held.length === MOST_HELD) this.send();
    else this.timer ??= Schedulers.timer.schedule(() => this.send(), 1);
  }

  send(): void {
    this.timer?.cancel();
    this.timer = undefined;
    for (const { feed, delivery } of this.held) feed.answer(delivery, 'ack');
    this.held.length = 0;
  }
}
