import type { Work } from '../../base/cancellation/cancellable.js';
import { Job } from '../../base/cancellation/job.js';
import { reportDropped } from '../../base/errors/report.js';
import { orDefault, Schedulers } from '../../base/time/schedulers.js';
import { connect } from '../links/connect.js';
import type { End } from '../links/end.js';
import { PrefetchQueue } from '../links/prefetch-queue.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Sink, Source } from '../protocol.js';
import { SharedSubscriber } from './shared-subscriber.js';
import type { SharedStream } from './shared-subscriber.js';

/** The stack frames that an item takes from the upstream to a subscriber. See `Sink.depth`. */
const FRAMES = 6;

/**
 * Shares one subscription to the upstream among many subscribers, at the pace of the slowest. It starts once `quorum`
 * have joined. With a `grace`, it is cancelled that long after the last one left, and a later subscriber starts a new
 * one.
 */
export class Broadcast<T> implements Source<T> {
  private run: BroadcastRun<T> | undefined = undefined;

  constructor(
    readonly upstream: Source<T>,
    readonly quorum: number,
    readonly grace: number | undefined,
  ) {}

  subscribe(downstream: Sink<T>): void {
    if (this.run === undefined || (this.run.ending && this.grace !== undefined)) this.run = new BroadcastRun(this);
    this.run.join(downstream);
  }
}

class BroadcastRun<T> implements SharedStream<T> {
  ending: End | undefined = undefined;
  /** Each subscriber, and the number of the first item that it gets. */
  private readonly subscribers = new Map<SharedSubscriber<T>, number>();
  /** The subscribers that have no demand. Tracking them saves checking every subscriber at every request. */
  private readonly withoutDemand = new Set<SharedSubscriber<T>>();
  private input: PrefetchQueue<T> | undefined = undefined;
  private sent = 0;
  private isLooping = false;
  private graceTimer: Work | undefined = undefined;
  private discarded = 0;
  private refill: Work | undefined = undefined;

  constructor(private readonly broadcast: Broadcast<T>) {}

  join(downstream: Sink<T>): void {
    const subscriber = new SharedSubscriber(downstream, this);
    this.graceTimer?.cancel();
    this.subscribers.set(subscriber, this.sent);
    this.withoutDemand.add(subscriber);
    subscriber.open();
    if (this.input || this.ending) return this.send();
    if (this.subscribers.size < this.broadcast.quorum) return;
    const job = new Job(downstream.job.context, undefined);
    this.input = new PrefetchQueue(job, downstream.depth + FRAMES, DEFAULT_PREFETCH, this.send.bind(this));
    connect(this.broadcast.upstream, this.input);
  }

  onRequest(subscriber: SharedSubscriber<T>): void {
    if (subscriber.outlet.wanted > 0) this.withoutDemand.delete(subscriber);
    this.send();
  }

  onLeave(subscriber: SharedSubscriber<T>): void {
    const { grace } = this.broadcast;
    this.subscribers.delete(subscriber);
    this.withoutDemand.delete(subscriber);
    if (this.subscribers.size > 0 || grace === undefined || this.input === undefined) this.send();
    else if (grace > 0) this.disconnectAfter(grace);
    else {
      subscriber.job.adopt(this.input.job);
      this.disconnect();
    }
  }

  private disconnectAfter(grace: number): void {
    try {
      this.graceTimer = orDefault(undefined).schedule(() => this.disconnect(), grace);
    } catch (thrown) {
      reportDropped(thrown, 'clean-up');
      this.disconnect();
    }
  }

  private disconnect(): void {
    this.ending ??= 'completion';
    this.stopTimers();
    this.input!.cancel();
  }

  private stopTimers(): void {
    this.graceTimer?.cancel();
    this.refill?.cancel();
  }

  private send(): void {
    const { input, subscribers, withoutDemand } = this;
    if (this.isLooping || input === undefined) return;
    this.isLooping = true;
    while (input.queue.size > 0 && withoutDemand.size === 0 && subscribers.size > 0) {
      const item = input.queue.shift();
      const number = this.sent++;
      for (const [subscriber, first] of subscribers) {
        if (first > number) break;
        if (subscriber.outlet.wanted === 1) withoutDemand.add(subscriber);
        subscriber.emit(item);
      }
      input.replenish();
    }
    this.isLooping = false;
    if (subscribers.size === 0) this.discard(input);
    if (input.exhausted) this.finish(input);
  }

  /**
   * Discards the items that arrive while there is no subscriber. More are requested in a later task, since an endless
   * synchronous source would otherwise block the thread.
   */
  private discard(input: PrefetchQueue<T>): void {
    const wasIdle = this.discarded === 0;
    this.discarded += input.queue.size;
    input.queue.clear();
    if (!wasIdle || this.discarded === 0 || input.ended) return;
    this.refill = Schedulers.macrotask.schedule(() => {
      const count = this.discarded;
      this.discarded = 0;
      for (let i = 0; i < count; i++) input.replenish();
    });
  }

  private finish(input: PrefetchQueue<T>): void {
    // With a grace, later subscribers start a new run, so nobody will ever hear of this one's end.
    if (this.subscribers.size === 0 && this.broadcast.grace !== undefined) return this.disconnect();
    this.ending ??= input.takeEnd();
    this.stopTimers();
    for (const subscriber of this.subscribers.keys()) {
      this.subscribers.delete(subscriber);
      this.withoutDemand.delete(subscriber);
      subscriber.end(this.ending);
    }
  }
}
