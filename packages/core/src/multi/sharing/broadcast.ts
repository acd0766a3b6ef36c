import type { Work } from '../../base/cancellation/cancellable.js';
import { Job } from '../../base/cancellation/job.js';
import { orDefault, Schedulers } from '../../base/time/schedulers.js';
import { connect } from '../links/connect.js';
import type { End } from '../links/end.js';
import { Lane } from '../links/prefetch-queue.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Sink, Source } from '../protocol.js';
import { endOf, Member } from './shared-subscriber.js';
import type { Club } from './shared-subscriber.js';

/**
 * One subscription to the upstream for many members, at the pace of the slowest. It starts once `quorum` have joined.
 * With a `grace`, it is cancelled that long after the last one left, and whoever comes later starts a new one.
 */
export class Broadcast<T> implements Source<T> {
  private session: Session<T> | undefined = undefined;

  constructor(
    readonly upstream: Source<T>,
    readonly quorum: number,
    readonly grace: number | undefined,
  ) {}

  subscribe(downstream: Sink<T>): void {
    if (this.session === undefined || (this.session.ending && this.grace !== undefined))
      this.session = new Session(this);
    this.session.join(downstream);
  }
}

class Session<T> implements Club<T> {
  ending: End | undefined = undefined;
  /** Each member, and the number of the first item that it gets. */
  private readonly members = new Map<Member<T>, number>();
  /** The members that have no demand. Keeping them apart saves a look at every member for every request. */
  private readonly sated = new Set<Member<T>>();
  private lane: Lane<T> | undefined = undefined;
  private sent = 0;
  private sending = false;
  private graceTimer: Work | undefined = undefined;
  private discarded = 0;
  private refill: Work | undefined = undefined;

  constructor(private readonly broadcast: Broadcast<T>) {}

  join(downstream: Sink<T>): void {
    const member = new Member(downstream, this);
    this.graceTimer?.cancel();
    this.members.set(member, this.sent);
    this.sated.add(member);
    member.open();
    if (this.lane || this.ending) return this.send();
    if (this.members.size < this.broadcast.quorum) return;
    const job = new Job(downstream.job.context, undefined);
    this.lane = new Lane(job, downstream.depth + 6, DEFAULT_PREFETCH, this.send.bind(this));
    connect(this.broadcast.upstream, this.lane);
  }

  onRequest(member: Member<T>): void {
    if (member.outlet.wanted > 0) this.sated.delete(member);
    this.send();
  }

  onLeave(member: Member<T>): void {
    const { grace } = this.broadcast;
    this.members.delete(member);
    this.sated.delete(member);
    if (this.members.size > 0 || grace === undefined || this.lane === undefined) this.send();
    else if (grace > 0) this.graceTimer = orDefault(undefined).schedule(this.disconnect.bind(this), grace);
    else {
      member.job.adopt(this.lane.job);
      this.disconnect();
    }
  }

  private disconnect(): void {
    this.ending ??= 'completion';
    this.stopTimers();
    this.lane!.cancel();
  }

  private stopTimers(): void {
    this.graceTimer?.cancel();
    this.refill?.cancel();
  }

  private send(): void {
    const { lane, members, sated } = this;
    if (this.sending || lane === undefined) return;
    this.sending = true;
    while (lane.queue.size > 0 && sated.size === 0 && members.size > 0) {
      const item = lane.queue.shift();
      const number = this.sent++;
      for (const [member, first] of members) {
        if (first > number) break;
        if (member.outlet.wanted === 1) sated.add(member);
        member.emit(item);
      }
      lane.replenish();
    }
    this.sending = false;
    if (members.size === 0) this.discard(lane);
    if (lane.exhausted) this.finish(lane);
  }

  /** Items that nobody is there for are lost. Room for more is made on a later turn, or an endless source would never return. */
  private discard(lane: Lane<T>): void {
    const wasIdle = this.discarded === 0;
    this.discarded += lane.queue.size;
    lane.queue.clear();
    if (!wasIdle || this.discarded === 0 || lane.ended) return;
    this.refill = Schedulers.macrotask.schedule(() => {
      const count = this.discarded;
      this.discarded = 0;
      for (let i = 0; i < count; i++) lane.replenish();
    });
  }

  private finish(lane: Lane<T>): void {
    // With a grace, later subscribers start a new run, so nobody will ever hear of this one's end.
    if (this.members.size === 0 && this.broadcast.grace !== undefined) return this.disconnect();
    this.ending ??= endOf(lane);
    this.stopTimers();
    for (const member of this.members.keys()) {
      this.members.delete(member);
      this.sated.delete(member);
      member.end(this.ending);
    }
  }
}
