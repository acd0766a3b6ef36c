import type { Context } from '../../context/context.js';
import type { Work } from '../../protocol/cancellable.js';
import type { ResultSink, UniSink, UniSource } from '../../protocol/uni.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import { UniRun } from '../run.js';

/** Starts to watch for something, such as a deadline, and calls `interrupt` if it happens. */
export type Watch = (interrupt: () => void) => Work;

/** Gives the upstream's result, unless the watch interrupts first. That cancels the upstream and runs `instead`. */
export function interruptible<T, R>(upstream: UniNode<T>, watch: Watch, instead: UniNode<R>): UniNode<T | R> {
  return waitFor(new Interruptible<T | R>(upstream, watch, instead));
}

class Interruptible<T> implements UniSource<T> {
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly watch: Watch,
    private readonly instead: UniNode<T>,
  ) {}

  subscribe(sink: UniSink<T>): void {
    new InterruptibleSink(sink, this.instead).start(this.upstream, this.watch);
  }
}

class InterruptibleSink<T> implements ResultSink<T>, Work {
  readonly context: Context;
  private run: UniRun<T>;
  private watching: Work | undefined = undefined;

  constructor(
    private readonly downstream: UniSink<T>,
    private readonly instead: UniNode<T>,
  ) {
    this.context = downstream.context;
    this.run = new UniRun(this);
  }

  start(upstream: UniNode<T>, watch: Watch): void {
    const { run } = this;
    this.downstream.onSubscribe(this);
    this.watching = watch(() => this.interrupt());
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

  cancel(): void {
    this.watching?.cancel();
    this.run.cancel();
  }

  private interrupt(): void {
    const interrupted = this.run;
    // Replaced first, so that a cancel from one of the upstream's clean-ups stops the replacement too.
    this.run = new UniRun(this);
    interrupted.cancel();
    this.run.start(this.instead);
  }
}
