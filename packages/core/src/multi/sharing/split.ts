import { Job } from '../../base/cancellation/job.js';
import { advice } from '../../base/checks/checks.js';
import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { reportDropped } from '../../base/errors/report.js';
import { describe } from '../../base/values/describe.js';
import { connect } from '../links/connect.js';
import type { End } from '../links/end.js';
import { Lane } from '../links/prefetch-queue.js';
import type { Sink, Source } from '../protocol.js';
import { Failed } from '../sources/ended.js';
import { endOf, Member } from './shared-subscriber.js';

/**
 * One subscription to the upstream, with one branch for each key. An item is read only while every branch has a
 * subscriber with demand, so nothing is buffered. When the last subscriber leaves, the upstream is cancelled.
 */
export class Split<K, T> {
  private readonly branches = new Map<K, Member<T>>();
  /** The keys whose subscriber has demand. Keeping them apart saves a look at every branch for every item. */
  private readonly waiting = new Set<K>();
  private lane: Lane<T> | undefined = undefined;
  /** The key of the item in the lane. It waits here if its subscriber left while it was on its way. */
  private addressed: { key: K } | undefined = undefined;
  private owesRequest = false;
  private sending = false;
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
      return new Failed(() => new IllegalStateException(message)).subscribe(downstream);
    }
    const member = new Member(downstream, {
      onRequest: ({ outlet }) => {
        if (outlet.wanted > 0) this.waiting.add(key);
        this.send();
      },
      onLeave: ({ job }) => this.leave(key, job),
    });
    this.branches.set(key, member);
    member.open();
    if (this.lane === undefined && this.ending === undefined && this.branches.size > 0) this.connect(downstream);
    this.send();
  }

  private connect({ job, depth }: Sink<T>): void {
    // A lane of no size asks for nothing by itself.
    this.lane = new Lane(new Job(job.context, undefined), depth + 8, 0, () => this.send());
    this.owesRequest = true;
    connect(this.upstream, this.lane);
  }

  private leave(key: K, job: Job): void {
    this.branches.delete(key);
    this.waiting.delete(key);
    if (this.branches.size > 0) return;
    const { lane } = this;
    this.lane = this.addressed = undefined;
    if (lane) job.adopt(lane.job);
    lane?.cancel();
  }

  private send(): void {
    if (this.sending) return;
    this.sending = true;
    while (this.ending === undefined && this.lane !== undefined && this.step(this.lane));
    this.sending = false;
    if (this.ending === undefined) return;
    for (const [key, member] of this.branches) {
      this.branches.delete(key);
      member.end(this.ending);
    }
  }

  /** Returns whether it got anything done. */
  private step(lane: Lane<T>): boolean {
    if (lane.queue.size > 0) return this.deliver(lane);
    if (lane.ended) this.ending = endOf(lane);
    if (lane.ended || !this.owesRequest || !lane.isConnected || this.waiting.size < this.keys.size) return false;
    this.owesRequest = false;
    lane.request(1);
    return true;
  }

  private deliver(lane: Lane<T>): boolean {
    if (this.addressed === undefined) return this.address(lane);
    const { key } = this.addressed;
    if (!this.waiting.has(key)) return false;
    const member = this.branches.get(key)!;
    if (member.outlet.wanted === 1) this.waiting.delete(key);
    this.addressed = undefined;
    this.owesRequest = true;
    member.emit(lane.queue.shift());
    return true;
  }

  /** `keyOf` may cancel the last subscriber. Its outcome then belongs to a run that is over. */
  private address(lane: Lane<T>): boolean {
    try {
      const key = this.keyOf(lane.queue.at(0));
      if (!this.keys.has(key)) {
        throw new RangeError(advice(key, 'one of the keys', 'split(keys, keyOf)', "the callback's result"));
      }
      if (lane === this.lane) this.addressed = { key };
    } catch (failure) {
      if (lane === this.lane) this.ending = { failure };
      else reportDropped(failure, 'late');
      lane.cancel();
    }
    return true;
  }
}
