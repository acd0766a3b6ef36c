import type { Work } from '../../base/cancellation/cancellable.js';
import { periodically } from '../../base/time/periodic.js';
import { connect } from '../links/connect.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { EagerRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';

// These choose items by when they arrive, so they read the upstream at full speed. What they choose waits for demand.

const REMEDY = 'Consume faster, or add onOverflow().dropPreviousItems() after it';

/** The last item of each burst, once nothing has followed it for `millis`. */
export function debounce<T>(upstream: Source<T>, millis: number): Source<T> {
  return { subscribe: (downstream) => connect(upstream, new DebounceSink(downstream, millis, 'select().debounced()')) };
}

/** The latest item of each period that had one. */
export function sample<T>(upstream: Source<T>, millis: number): Source<T> {
  return { subscribe: (downstream) => connect(upstream, new SampleSink(downstream, millis, 'select().sampled()')) };
}

/** An item, and then none for `millis`. */
export function throttle<T>(upstream: Source<T>, millis: number): Source<T> {
  return { subscribe: (downstream) => connect(upstream, new ThrottleSink(downstream, millis)) };
}

/** Holds the latest item until a timer, or the completion, lets it out. */
abstract class HoldingSink<T> extends EagerRelay<T> {
  protected timer: Work | undefined = undefined;
  private holding = false;
  private latest: T | undefined = undefined;

  constructor(
    downstream: Sink<T>,
    protected readonly millis: number,
    private readonly operator: string,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.holding = true;
    this.latest = item;
  }

  override onCompletion(): void {
    this.flush();
    super.onCompletion();
  }

  protected readonly flush = (): void => {
    const { holding, latest } = this;
    this.holding = false;
    this.latest = undefined;
    if (holding) this.buffer(latest as T, this.operator, REMEDY);
  };

  protected override release(): void {
    this.timer?.cancel();
  }
}

class DebounceSink<T> extends HoldingSink<T> {
  override onItem(item: T): void {
    super.onItem(item);
    this.timer?.cancel();
    this.timer = new LinkScheduler(this.outlet).schedule(this.flush, this.millis);
  }
}

class SampleSink<T> extends HoldingSink<T> {
  protected override onOpen(): void {
    this.timer = periodically(this.flush, this.millis, this.millis, new LinkScheduler(this.outlet));
    super.onOpen();
  }
}

class ThrottleSink<T> extends EagerRelay<T> {
  private readonly scheduler = new LinkScheduler(this.outlet);
  private lastPassed = -Infinity;

  constructor(
    downstream: Sink<T>,
    private readonly millis: number,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    const now = this.scheduler.now();
    // If the clock was set back, let the item pass. Otherwise all items would be dropped until the clock caught up.
    if (now >= this.lastPassed && now - this.lastPassed < this.millis) return;
    this.lastPassed = now;
    this.buffer(item, 'select().throttled()', REMEDY);
  }
}
