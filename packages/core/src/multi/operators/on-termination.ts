import { visible } from '../../base/errors/combine-failures.js';
import { addCleanUp, shielded } from '../../uni/clean-up.js';
import type { UniNode } from '../../uni/node.js';
import { failAfter } from '../../uni/operators/on-failure.js';
import { dropEnd } from '../links/end.js';
import type { End } from '../links/end.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';

/** Gives the clean-up for a stream's end. `failure` is null unless it failed. It must not throw. */
export type Finalizer = (failure: unknown, cancelled: boolean) => UniNode<unknown>;

/** Runs exactly one finalizer, whichever way the upstream ends. A terminal signal waits for it. */
export class OnTermination<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly name: string,
    private readonly finalizer: Finalizer,
  ) {}

  subscribe(downstream: Sink<T>): void {
    new TerminationSink(downstream, this.name, this.finalizer).start(this.upstream);
  }
}

export class TerminationSink<T> extends Switch<T> {
  /** The upstream's end, while the finalizer waits for the clean-ups of an upstream that ended early. */
  private end: End | undefined = undefined;

  /** `finalizer` is let go when it runs. */
  constructor(
    downstream: Sink<T>,
    protected readonly name: string,
    protected finalizer: Finalizer | undefined,
  ) {
    super(downstream);
    this.job = downstream.job.child();
  }

  override onFailure(failure: unknown): void {
    this.onEnd({ failure });
  }

  override onCompletion(): void {
    this.onEnd('completion');
  }

  override onCancel(): void {
    const { end, job } = this;
    const finalizer = this.finalizer && this.takeFinalizer();
    super.onCancel();
    if (!finalizer) return;
    job.cleanUps.removeListener();
    dropEnd(end);
    addCleanUp(job, this.name, finalizer);
  }

  private onEnd(end: End): void {
    this.end = end;
    if (this.job.isCleaningUp) this.job.cleanUps.whenIdle(() => this.finalize(end));
    else this.finalize(end);
  }

  private finalize(end: End): void {
    // The cancel that closed the outlet is still on its way, and will run the finalizer.
    if (this.outlet.closed) return;
    const finalizer = shielded(this.name, this.takeFinalizer());
    this.wait(end === 'completion' ? finalizer : failAfter(finalizer, end.failure), () => this.outlet.complete());
  }

  private takeFinalizer(): UniNode<unknown> {
    const { finalizer, end } = this;
    this.finalizer = undefined;
    return finalizer!(typeof end === 'object' ? visible(end.failure) : null, end === undefined);
  }
}
