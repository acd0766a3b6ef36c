import {
  advice,
  badNumber,
  captureAsyncContext,
  requireFunction,
  requirePositive,
  toMillis,
} from '@mutiny-ts/core/base';
import type { AsyncContext } from '@mutiny-ts/core/base';
import { IllegalStateException } from '@mutiny-ts/groups';
import type { Duration, ScheduledTask, Scheduler } from '@mutiny-ts/groups';
import { nextTurn, othersWantATurn } from './host.js';
import { TaskHeap } from './task-heap.js';
import type { HeapEntry } from './task-heap.js';

interface Task extends HeapEntry {
  readonly run: () => void;
  readonly asyncContext: AsyncContext;
}

/** How many tasks may follow from others before that is taken for a loop with no end. */
const MOST_TASKS = 100_000;

/** How many turns in a row the clock stands still for work that keeps yielding to the event loop. */
const MOST_TURNS = 64;

/**
 * A scheduler whose time passes only when the test says so. It holds no timer of the host.
 *
 * @example
 * const clock = new VirtualScheduler();
 * Infrastructure.setDefaultScheduler(clock);
 * const subscriber = flaky.onFailure().retry().withBackOff('1m').atMost(5)
 *   .subscribe().withSubscriber(UniAssertSubscriber.create());
 * await clock.advanceBy('1h');
 */
export class VirtualScheduler implements Scheduler {
  private readonly tasks = new TaskHeap<Task>();
  private time: number;
  private scheduled = 0;
  /** The end of the last advance that was asked for. Advances take turns. */
  private idle: Promise<unknown> = Promise.resolve();
  private advances = 0;

  /** Starts the clock at `start`, in milliseconds. */
  constructor(start = 0) {
    if (!Number.isFinite(start)) throw badNumber(start, 'a number of milliseconds', 'new VirtualScheduler(start)');
    this.time = start;
  }

  /** The virtual time in milliseconds. While a task runs, it is the time at which that was due. */
  now(): number {
    return this.time;
  }

  /** Runs `task`, in the caller's async context, once the clock has advanced by `delay`. Ties run in this order. */
  schedule(task: () => void, delay: Duration = 0): ScheduledTask {
    const call = 'schedule(task, delay)';
    const run = requireFunction(task, call);
    const due = this.time + toMillis(delay, call, 'delay');
    const entry: Task = { due, order: this.scheduled++, index: -1, run, asyncContext: captureAsyncContext() };
    if (due !== Infinity) this.tasks.add(entry);
    return { cancel: () => this.tasks.remove(entry) };
  }

  /** How many tasks wait for their time. After the end or a cancel of a chain, none should. */
  pendingTasks(): number {
    return this.tasks.size;
  }

  /**
   * Moves the clock on, and runs the tasks that fall due. Promises settle before the first task and after each, so the
   * result must be awaited. If a task throws, the clock stops there and the promise rejects.
   */
  advanceBy(duration: Duration): Promise<void> {
    const call = 'advanceBy(duration)';
    return this.withPromises(this.advancing(toSpan(duration, call), call));
  }

  /** As {@link advanceBy}, but done when it returns. No promise settles meanwhile, so it suits synchronous chains only. */
  advanceBySync(duration: Duration): void {
    const call = 'advanceBySync(duration)';
    const steps = this.advancing(toSpan(duration, call), call);
    if (this.advances > 0) throw new IllegalStateException(`${call}: the clock is advancing already. Await that first`);
    this.advances++;
    try {
      while (!steps.next().done);
    } finally {
      this.advances--;
    }
  }

  /** As {@link advanceBy}, until no task is left. Rejects if more than `limit` new ones, by default 100,000, come due. */
  runAll(limit = MOST_TASKS): Promise<void> {
    return this.withPromises(this.draining(requirePositive(limit, 'runAll(limit)')));
  }

  /** @internal Runs the next task, however far off, if there is one. */
  runNext(): void {
    const task = this.tasks.first;
    if (task === undefined) return;
    this.tasks.remove(task);
    this.time = task.due;
    task.asyncContext.runInAsyncScope(task.run, undefined);
  }

  /** Yields after each task. */
  private *advancing(span: number, call: string): Generator<void, void> {
    const end = this.time + span;
    let known = this.scheduled;
    let atOnce = 0;
    for (let task = this.tasks.first; task && task.due <= end; task = this.tasks.first) {
      if (task.due > this.time) [known, atOnce] = [this.scheduled, 0];
      if (task.order >= known && ++atOnce > MOST_TASKS) {
        throw new IllegalStateException(
          `${call}: time cannot pass, since tasks with no delay keep scheduling more (${MOST_TASKS} so far). ` +
            'Give the loop a delay, or end the stream with select().first(n)',
        );
      }
      yield this.runNext();
    }
    this.time = end;
  }

  /** Yields after each task. */
  private *draining(limit: number): Generator<void, void> {
    const known = this.scheduled;
    let added = 0;
    for (let task = this.tasks.first; task; task = this.tasks.first) {
      if (task.order >= known && ++added > limit) {
        throw new IllegalStateException(
          `runAll(limit): there is still work after ${limit} new tasks, so a source such as ticks() or an endless ` +
            'retry is running. Use advanceBy(duration), cancel the source first, or raise the limit',
        );
      }
      yield this.runNext();
    }
  }

  private withPromises(steps: Iterator<void>): Promise<void> {
    this.advances++;
    const done = this.idle.then(() => settleBetween(steps)).finally(() => this.advances--);
    this.idle = done.catch(() => {});
    // A promise of its own, so that a failure is reported as unhandled if the caller ignores it.
    return done.then();
  }
}

async function settleBetween(steps: Iterator<void>): Promise<void> {
  let patient = true;
  do {
    await nextTurn();
    // Retries with no delay take no virtual time, though they yield now and then. Endless ones must not stop the clock.
    for (let turns = 1; patient && othersWantATurn(); patient = ++turns < MOST_TURNS) await nextTurn();
  } while (!steps.next().done);
}

function toSpan(duration: Duration, call: string): number {
  const millis = toMillis(duration, call);
  if (millis !== Infinity) return millis;
  throw new RangeError(`${advice(duration, 'finite', call)}. To run every task, write runAll()`);
}
