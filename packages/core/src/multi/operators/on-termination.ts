import { visible } from '../../errors/combine-failures.js';
import type { Sink, Source } from '../../protocol/multi.js';
import type { UniNode } from '../../uni/node.js';
import { failAfter } from '../../uni/operators/on-failure.js';
import { shielded } from '../../uni/operators/on-termination.js';
import { runDetached } from '../../uni/side-run.js';
import { Switch } from '../switch.js';

/** Gives the clean-up for a stream's end. `failure` is null unless it failed. It must not throw. */
export type Finalizer = (failure: unknown, cancelled: boolean) => UniNode<unknown>;

/** Runs exactly one finalizer, whichever way the upstream ends. A terminal signal waits for it. */
export class OnTermination<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly finalizer: Finalizer,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new TerminationSink(downstream);
    sink.arm(this.finalizer);
    sink.start(this.upstream);
  }
}

export class TerminationSink<T> extends Switch<T> {
  private finalizer: Finalizer | undefined = undefined;

  /** Sets the finalizer. After a cancel, runs it at once. */
  arm(finalizer: Finalizer): void {
    if (this.outlet.closed) runDetached(finalizer(null, true), this.context);
    else this.finalizer = finalizer;
  }

  override onFailure(failure: unknown): void {
    this.wait(failAfter(shielded(this.disarm()!(visible(failure), false)), failure), () => {});
  }

  override onCompletion(): void {
    this.wait(shielded(this.disarm()!(null, false)), () => this.outlet.complete());
  }

  override onCancel(): void {
    const finalizer = this.disarm();
    super.onCancel();
    if (finalizer) runDetached(finalizer(null, true), this.context);
  }

  private disarm(): Finalizer | undefined {
    const { finalizer } = this;
    this.finalizer = undefined;
    return finalizer;
  }
}
