import type { Work } from '../../base/cancellation/cancellable.js';
import { BackPressureFailure } from '../../base/errors/back-pressure-failure.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { periodically } from '../../base/time/periodic.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink, Source } from '../protocol.js';

/** Counts from 0, one tick a period. The clock starts at the first request. */
export class Ticks implements Source<number> {
  constructor(
    readonly first: number,
    readonly period: number,
    readonly scheduler: Scheduler | undefined,
  ) {}

  subscribe(downstream: Sink<number>): void {
    new Ticker(this, downstream).outlet.open();
  }
}

class Ticker implements Producer {
  readonly outlet: Outlet<number>;
  private timer: Work | undefined = undefined;
  private count = 0;

  constructor(
    private readonly ticks: Ticks,
    downstream: Sink<number>,
  ) {
    this.outlet = new Outlet(downstream, this);
  }

  onRequest(): void {
    const { first, period, scheduler } = this.ticks;
    this.timer ??= periodically(() => this.tick(), first, period, new LinkScheduler(this.outlet, scheduler));
  }

  onCancel(): void {
    this.timer?.cancel();
  }

  private tick(): void {
    if (this.outlet.wanted > 0) return void this.outlet.emit(this.count++);
    this.onCancel();
    this.outlet.fail(
      ownFailure(
        new BackPressureFailure(
          `ticks().every(): tick ${this.count} was due, but not requested. ` +
            'Add onOverflow().drop() to skip ticks while the subscriber is busy, or onOverflow().buffer() to keep them',
        ),
      ),
    );
  }
}
