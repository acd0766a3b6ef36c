import { Job } from '../../base/cancellation/job.js';
import { advice } from '../../base/checks/checks.js';
import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { describe } from '../../base/values/describe.js';
import { connect } from '../links/connect.js';
import type { End } from '../links/end.js';
import { PrefetchQueue } from '../links/prefetch-queue.js';
import type { Sink, Source } from '../protocol.js';
import { Failed } from '../sources/ended.js';
import { SharedSubscriber } from './shared-subscriber.js';

/** The stack frames that an item takes from the upstream to a branch. See `Sink.depth`. */
const FRAMES = 8;

/**
 * One subscription to the upstream, with one branch for each key. An item is read only while every branch has a
 * subscriber with demand, so nothing is buffered. When the last subscriber leaves, the upstream is cancelled.
 */
export class Split<K, T> {
  private readonly branches = new Map<K, SharedSubscriber<T>>();
  /** The keys whose subscriber has demand. Tracking them saves checking every branch for every item. */
  private readonly waiting = new Set<K>();
  private input: PrefetchQueue<T> | undefined = undefined;
  /** The key of the item in `input`. The item stays there if its branch's subscriber left after it was requested. */
  private addressed: { key: K } | undefined = undefined;
  private owesRequest = false;
  private isLooping = false;
  private ending: End | undefined = undefined;

  constructor(
    private readonly upstream: Source<T>,
    readonly keys: ReadonlySet<K>,
    private readonly keyOf: (item: T) => K,
  ) {}

  branch(key: K): Source<T> {
    return { subscribe: (downstream) => this.join(key, downstream) };
  }

  private join(key: K, downstream: Sink<T>): void {
    if (this.branches.has(key)) {
      const message = `split().get(${describe(key)}) has a subscriber already. To share it, use broadcast()`;
      return new Failed(() => ownFailure(new IllegalStateException(message))).subscribe(downstream);
    }
    const subscriber = new SharedSubscriber(downstream, {
      onRequest: ({ outlet }) => {
        if (outlet.wanted > 0) this.waiting.add(key);
        this.send();
      },
      onLeave: ({ job }) => this.leave(key, job),
    });
    this.branches.set(key, subscriber);
    subscriber.open();
    if (this.input === undefined && this.ending === undefined && this.branches.size > 0) this.connect(downstream);
    this.send();
  }

  private connect({ job, depth }: Sink<T>): void {
    // With a size of 0, the prefetch queue reads nothing ahead: `step` requests each item.
    this.input = new PrefetchQueue(new Job(job.context, undefined), depth + FRAMES, 0, () => this.send());
    this.owesRequest = true;
    connect(this.upstream, this.input);
  }

  private leave(key: K, job: Job): void {
    this.branches.delete(key);
    this.waiting.delete(key);
    if (this.branches.size > 0) return;
    const { input } = this;
    this.input = this.addressed = undefined;
    if (input) job.adopt(input.job);
    input?.cancel();
  }

  private send(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    while (this.ending === undefined && this.input !== undefined && this.step(this.input));
    this.isLooping = false;
    if (this.ending === undefined) return;
    for (const [key, subscriber] of this.branches) {
      this.branches.delete(key);
      subscriber.end(this.ending);
    }
  }

  /** Delivers or requests one item. Returns whether it made progress, so that the caller should try again. */
  private step(input: PrefetchQueue<T>): boolean {
    if (input.queue.size > 0) return this.deliver(input);
    if (input.ended) this.ending = input.takeEnd();
    if (input.ended || !this.owesRequest || !input.isConnected || this.waiting.size < this.keys.size) return false;
    this.owesRequest = false;
    input.request(1);
    return true;
  }

  private deliver(input: PrefetchQueue<T>): boolean {
    if (this.addressed === undefined) return this.address(input);
    const { key } = this.addressed;
    if (!this.waiting.has(key)) return false;
    const subscriber = this.branches.get(key)!;
    if (subscriber.outlet.wanted === 1) this.waiting.delete(key);
    this.addressed = undefined;
    this.owesRequest = true;
    subscriber.emit(input.queue.shift());
    return true;
  }

  /**
   * Finds the key of the next item. `keyOf` may cancel the last subscriber, which replaces `this.input`. Its result is
   * then ignored, and what it throws is reported as dropped.
   */
  private address(input: PrefetchQueue<T>): boolean {
    try {
      const key = this.keyOf(input.queue.at(0));
      if (!this.keys.has(key)) {
        throw new RangeError(advice(key, 'one of the keys', 'split(keys, keyOf)', "the callback's result"));
      }
      if (input === this.input) this.addressed = { key };
    } catch (failure) {
      if (input === this.input) this.ending = { failure };
      else reportDropped(failure, 'late');
      input.cancel();
    }
    return true;
  }
}
