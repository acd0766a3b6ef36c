import { observers } from '../observers.js';
import type { TracedRun } from '../observers.js';
import { timeOf } from '../time/scheduler.js';
import type { Scheduler } from '../time/scheduler.js';
import { orDefault } from '../time/schedulers.js';

/** One run of a named Uni or Multi, for whoever observes or traces it. */
export class NamedRun {
  private readonly scheduler: Scheduler = orDefault(undefined);
  private readonly start = timeOf(this.scheduler);
  private readonly traced: TracedRun | undefined;
  private hasEnded = false;

  constructor(private readonly name: string) {
    this.traced = observers.tracer?.startRun(name);
    this.inside(() => observers.tell?.({ type: 'start', name, run: this }));
  }

  /** For all that the run starts. */
  inside(task: () => void): void {
    if (this.traced) this.traced.inside(task);
    else task();
  }

  /** For the steps below it. */
  outside(task: () => void): void {
    if (this.traced) this.traced.outside(task);
    else task();
  }

  end(outcome: 'success' | 'failure' | 'cancel', failure?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const duration = Math.max(0, timeOf(this.scheduler) - this.start);
    this.inside(() => observers.tell?.({ type: 'end', name: this.name, run: this, duration, outcome, failure }));
    this.traced?.end(outcome, failure);
  }
}
