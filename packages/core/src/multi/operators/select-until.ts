import type { Work } from '../../base/cancellation/cancellable.js';
import type { UniNode } from '../../uni/node.js';
import { sideRun } from '../../uni/side-run.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';

/** Completes when `stop` gives its item, and fails if it fails. If that is at once, the upstream never starts. */
export class SelectUntil<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly stop: UniNode<unknown>,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new SelectUntilSink(downstream);
    sink.watch(this.stop);
    sink.switchTo(this.upstream);
  }
}

class SelectUntilSink<T> extends Switch<T> {
  private watching: Work | undefined = undefined;

  watch(stop: UniNode<unknown>): void {
    const run = sideRun(
      this.job,
      () => this.complete(),
      (failure) => this.fail(failure),
    );
    this.watching = run;
    this.outlet.open();
    run.start(stop);
  }

  protected override release(): void {
    this.watching?.cancel();
  }
}
