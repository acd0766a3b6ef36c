import type { Scheduler } from '../../base/time/scheduler.js';
import type { Work } from '../../base/cancellation/cancellable.js';
import type { RingBuffer } from '../../base/queues/ring-buffer.js';
import type { Outlet } from './outlet.js';

/**
 * Delivers a queue, and then its end, from tasks of a scheduler. One task delivers only what was there when it began, so
 * that other work gets its turn.
 */
export abstract class ScheduledDrain<T> {
  private task: Work | undefined = undefined;
  private isScheduled = false;

  abstract readonly outlet: Outlet<T>;
  protected abstract readonly scheduler: Scheduler;
  protected abstract readonly items: RingBuffer<T>;
  /** Whether an end waits behind the items. */
  protected abstract get hasEnd(): boolean;

  protected abstract deliverItem(item: T): void;
  protected abstract deliverEnd(): void;

  /** Schedules a task if there is something to deliver. It is also called when an item or the end arrives. */
  onRequest(): void {
    const { outlet } = this;
    const isDue = this.items.size > 0 ? outlet.wanted > 0 : this.hasEnd;
    if (this.isScheduled || !isDue || outlet.closed) return;
    this.isScheduled = true;
    this.task = this.scheduler.schedule(() => this.deliver(), 0);
  }

  protected cancelTask(): void {
    this.task?.cancel();
  }

  private deliver(): void {
    const { items, outlet } = this;
    for (let left = items.size; left > 0 && items.size > 0 && outlet.wanted > 0 && !outlet.closed; left--) {
      this.deliverItem(items.shift());
    }
    this.isScheduled = false;
    if (items.size === 0 && this.hasEnd && !outlet.closed) this.deliverEnd();
    else this.onRequest();
  }
}
