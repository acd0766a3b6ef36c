import type { Work } from '../../protocol/cancellable.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { LinkScheduler } from '../../time/link-scheduler.js';
import type { Scheduler } from '../../time/scheduler.js';
import type { UniNode } from '../../uni/node.js';
import { Switch } from '../switch.js';

/** Cancels the upstream when an item takes longer than `millis`, and goes on with the stream that `instead` gives. */
export class Timeout<T, R> implements Source<T | R> {
  constructor(
    private readonly upstream: Source<T>,
    readonly millis: number,
    readonly scheduler: Scheduler | undefined,
    readonly instead: UniNode<Source<R>>,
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
  }

  startClock(): void {
    if (this.timer || this.expired || this.outlet.closed) return;
    this.timer = new LinkScheduler(this.outlet, this.timeout.scheduler).schedule(
      () => this.expire(),
      this.timeout.millis,
    );
  }

  /** A source cannot be late with an item that nobody has asked for, so the clock waits for a slow subscriber. */
  override onItem(item: T): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.outlet.emit(item);
    if (this.outlet.wanted > 0) this.startClock();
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
    this.expired = true;
    this.upstream.cancel();
    this.switchAfter(this.timeout.instead);
  }
}
