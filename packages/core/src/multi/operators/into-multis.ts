import type { Work } from '../../base/cancellation/cancellable.js';
import { periodically } from '../../base/time/periodic.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import type { Sink, Source } from '../protocol.js';
import { partition, PartitionSink } from './partition.js';
import type { Part } from './partition.js';

/** Inner streams of `size` items. A new one opens every `step` items, so they may overlap or leave gaps. */
export function intoMultisBySize<T>(upstream: Source<T>, size: number, step: number): Source<Source<T>> {
  return partition<T, T>(upstream, (downstream) => new IntoMultisBySizeSink(downstream, size, step));
}

/** One inner stream for each period. */
export function intoMultisByTime<T>(upstream: Source<T>, period: number): Source<Source<T>> {
  return partition<T, T>(upstream, (downstream) => new IntoMultisByTimeSink(downstream, period));
}

class IntoMultisBySizeSink<T> extends PartitionSink<T, T> {
  /** Each open window, and how many items the upstream will have given when it is full. */
  private readonly windows = new Map<Part<T>, number>();
  private seen = 0;

  constructor(
    downstream: Sink<Part<T>>,
    private readonly size: number,
    private readonly step: number,
  ) {
    super(downstream, 'group().intoMultis().of()');
  }

  protected distribute(item: T): void {
    const opened = this.seen % this.step === 0 && !this.outlet.closed ? this.openPart() : undefined;
    if (opened) this.windows.set(opened, this.seen + this.size);
    this.seen++;
    for (const [window, fullAt] of this.windows) {
      window.emit(item);
      if (fullAt === this.seen) this.closePart(window);
    }
    if (opened) this.outlet.emit(opened);
  }

  protected onClosed(window: Part<T>): void {
    this.windows.delete(window);
  }
}

class IntoMultisByTimeSink<T> extends PartitionSink<T, T> {
  private window: Part<T> | undefined = undefined;
  /** Whether this period has had its window. If that one's subscriber cancelled, the period's other items are skipped. */
  private opened = false;
  private timer: Work | undefined = undefined;

  constructor(
    downstream: Sink<Part<T>>,
    private readonly period: number,
  ) {
    super(downstream, 'group().intoMultis().every()');
  }

  /** A period gets its window once one is requested or an item needs one, so empty windows never pile up. */
  override onRequest(): void {
    if (this.timer && this.outlet.wanted > 0) this.ensureWindow();
    super.onRequest();
  }

  protected distribute(item: T): void {
    this.ensureWindow();
    this.window?.emit(item);
  }

  protected onClosed(window: Part<T>): void {
    if (this.window === window) this.window = undefined;
  }

  protected override onOpen(): void {
    this.timer = periodically(() => this.turn(), this.period, this.period, new LinkScheduler(this.outlet));
    super.onOpen();
  }

  protected override release(): void {
    this.timer?.cancel();
    this.opened = true;
  }

  private turn(): void {
    const { window } = this;
    this.window = undefined;
    this.opened = false;
    if (window) this.closePart(window);
    this.onRequest();
  }

  private ensureWindow(): void {
    if (this.opened || this.outlet.closed) return;
    this.opened = true;
    this.outlet.emit((this.window = this.openPart()));
  }
}
