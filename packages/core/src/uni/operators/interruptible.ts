import type { Work } from '../../base/cancellation/cancellable.js';
import { untilStopped } from '../clean-up.js';
import { andThen, lazy, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { ResultSink, UniSink, UniSource } from '../protocol.js';
import { UniRun } from '../run.js';

/** Starts to watch for something, such as a deadline, and interrupts `target` with the cause if it happens. */
export type Watch = (target: { interrupt(cause: unknown): void }) => Work;

/** Gives the Uni to go on with after an interruption. */
export type Instead<R> = (cause: unknown) => UniNode<R>;

/**
 * Gives the upstream's result, unless the watch interrupts first. That cancels the upstream and runs `instead`: at once, or
 * if `graceful`, when the upstream's work has stopped.
 */
export function interruptible<T, R>(
  upstream: UniNode<T>,
  watch: Watch,
  instead: Instead<R>,
  graceful: boolean,
): UniNode<T | R> {
  return waitFor(new Interruptible<T | R>(upstream, watch, instead, graceful));
}

class Interruptible<T> implements UniSource<T> {
  constructor(
    readonly upstream: UniNode<T>,
    readonly watch: Watch,
    readonly instead: Instead<T>,
    readonly graceful: boolean,
  ) {}

  subscribe(sink: UniSink<T>): void {
    new InterruptibleSink(sink, this.instead, this.graceful).start(this.upstream, this.watch);
  }
}

class InterruptibleSink<T> implements ResultSink<T>, Work {
  private run: UniRun<T>;
  private watching: Work | undefined = undefined;

  constructor(
    private readonly downstream: UniSink<T>,
    private readonly instead: Instead<T>,
    private readonly graceful: boolean,
  ) {
    this.run = new UniRun(this, downstream.job);
  }

  start(upstream: UniNode<T>, watch: Watch): void {
    const { run } = this;
    this.downstream.onSubscribe(this);
    this.watching = watch(this);
    run.start(upstream);
  }

  onItem(item: T): void {
    this.watching?.cancel();
    this.downstream.onItem(item);
  }

  onFailure(failure: unknown): void {
    this.watching?.cancel();
    this.downstream.onFailure(failure);
  }

  keepLateItem(receive: (item: unknown) => void): void {
    this.run.keepLateItem(receive);
  }

  cancel(): void {
    this.watching?.cancel();
    this.run.cancel();
  }

  interrupt(cause: unknown): void {
    const { run: interrupted, instead, graceful } = this;
    const next = (): UniNode<T> => instead(cause);
    // Replaced first, so that a cancel from one of the upstream's clean-ups stops the replacement too.
    this.run = new UniRun(this, this.downstream.job);
    interrupted.job.cause = cause;
    if (graceful) interrupted.cancel();
    else interrupted.abandon();
    this.run.start(graceful ? andThen(untilStopped(interrupted.job), next) : lazy(next));
  }
}
