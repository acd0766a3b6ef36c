import { advice } from '../../arguments/checks.js';
import { describe } from '../../errors/describe.js';
import { IllegalStateException } from '../../errors/illegal-state-exception.js';
import { connect } from '../../protocol/connect.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { Lane } from '../lane.js';
import { Failed } from '../sources/ended.js';
import { Member } from './member.js';
import type { End } from './member.js';

/**
 * One subscription to the upstream, with one branch for each key. An item is read only while every branch has a
 * subscriber with demand, so nothing is buffered. When the last subscriber leaves, the upstream is cancelled.
 */
export class Split<K, T> {
  private readonly branches = new Map<K, Member<T>>();
  private lane: Lane<T> | undefined = undefined;
  /** The key of the item in the lane, if its subscriber left while it was on its way. */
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
    const member = new Member(downstream, { onRequest: () => this.send(), onLeave: () => this.leave(key) });
    this.branches.set(key, member);
    member.outlet.open();
    if (this.lane === undefined && this.ending === undefined && this.branches.size > 0) this.connect(downstream);
    this.send();
  }

  private connect({ context, depth }: Sink<T>): void {
    // A lane of no size asks for nothing by itself.
    this.lane = new Lane(context, depth + 8, 0, () => this.send());
    this.owesRequest = true;
    connect(this.upstream, this.lane);
  }

  private leave(key: K): void {
    this.branches.delete(key);
    if (this.branches.size > 0) return;
    const { lane } = this;
    this.lane = this.addressed = undefined;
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
    if (lane.ended) this.ending = lane.hasFailed ? { failure: lane.failure } : 'completion';
    if (lane.ended || !this.owesRequest || !lane.isConnected || !this.allWaiting()) return false;
    this.owesRequest = false;
    lane.request(1);
    return true;
  }

  private deliver(lane: Lane<T>): boolean {
    try {
      this.addressed ??= { key: this.keyOf(lane.queue.at(0)) };
      if (!this.keys.has(this.addressed.key)) {
        throw new RangeError(
          advice(this.addressed.key, 'one of the keys', 'split(keys, keyOf)', "the callback's result"),
        );
      }
    } catch (failure) {
      lane.cancel();
      this.ending = { failure };
      return false;
    }
    const member = this.branches.get(this.addressed.key);
    if (member === undefined || member.outlet.wanted <= 0) return false;
    this.addressed = undefined;
    this.owesRequest = true;
    member.emit(lane.queue.shift());
    return true;
  }

  private allWaiting(): boolean {
    if (this.branches.size < this.keys.size) return false;
    for (const member of this.branches.values()) if (member.outlet.wanted <= 0) return false;
    return true;
  }
}
