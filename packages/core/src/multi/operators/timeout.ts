import type { Work } from '../../base/cancellation/cancellable.js';
import { Deadline } from '../../base/time/deadline.js';
import { untilStopped } from '../../uni/clean-up.js';
import { andThen, VOID } from '../../uni/node.js';
import type { Instead } from '../../uni/operators/interruptible.js';
import { timedOut } from '../../uni/operators/timeout.js';
import type { TimeLimit } from '../../uni/operators/timeout.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';

/** Cancels the upstream when an item takes too long, and goes on with the stream that `instead` gives. */
export class Timeout<T, R> implements Source<T | R> {
  constructor(
    private readonly upstream: Source<T>,
    readonly limit: TimeLimit,
    readonly instead: Instead<Source<R>>,
  ) {}

  subscribe(downstream: Sink<T | R>): void {
    const sink = new TimeoutSink<T | R>(downstream, this);
    sink.outlet.open();
    sink.startClock();
    sink.switchTo(this.upstream);
  }
}

class TimeoutSink<T> extends Switch<T> {
  private timer: Work | undefined = undefined;
  private expired = false;

  constructor(
    downstream: Sink<T>,
    private readonly timeout: Timeout<unknown, T>,
  ) {
    super(downstream);
    this.job = downstream.job.child();
  }

  startClock(): void {
    if (this.timer || this.expired || this.outlet.closed || this.outlet.wanted <= 0) return;
    const { scheduler, millis } = this.timeout.limit;
    this.timer = new Deadline(new LinkScheduler(this.outlet, scheduler), millis, () => this.expire());
  }

  /** A source cannot be late with an item that nobody has asked for, so the clock waits for a slow subscriber. */
  override onItem(item: T): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.outlet.emit(item);
    this.startClock();
  }

  override onRequest(n: number): void {
    this.startClock();
    super.onRequest(n);
  }

  protected override release(): void {
    super.release();
    this.timer?.cancel();
  }

  private expire(): void {
    const { limit, instead } = this.timeout;
    const { job: late } = this;
    const cause = timedOut(limit.millis);
    this.expired = true;
    this.job = late.parent!;
    late.cause = cause;
    if (!limit.graceful) late.detach();
    this.upstream.cancel();
    this.switchAfter(andThen(limit.graceful ? untilStopped(late) : VOID, () => instead(cause)));
  }
}
