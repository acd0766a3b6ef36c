import { captureAsyncContext, Line, RejectedExecutionException, stopping } from '@mutiny-ts/core/base';
import type { AsyncContext, Place, Work } from '@mutiny-ts/core/base';
import { andThen, failed, lazy, react, waitFor } from '@mutiny-ts/core/uni';
import type { Reaction, UniNode, UniSink, UniSource } from '@mutiny-ts/core/uni';

/** What a gate has to hand out. */
export interface Permits {
  /** Takes a permit if there is one. */
  tryTake(): boolean;
  /** A call that had a permit has ended, or was cancelled. */
  giveBack(): void;
  /** Nobody more can be let in for now. `waiting` tells whether anybody is left in the line. */
  onStandstill(waiting: boolean): void;
  /** Why a call is refused. */
  refusal(): string;
}

/** Lets calls start as permits allow, and keeps up to `queue` of the others waiting, in order. */
export class Gate {
  readonly line = new Line<Pass>();
  private admitting = false;

  constructor(
    private readonly permits: Permits,
    private readonly queue: number,
  ) {}

  protect<T>(call: UniNode<T>): UniNode<T> {
    const enter = lazy<T>(() => {
      if (this.line.size === 0 && this.permits.tryTake()) return react<T, T>(call, new Pass(this, true));
      if (this.line.size >= this.queue) return failed(new RejectedExecutionException(this.permits.refusal()));
      const pass = new Pass(this, false);
      return react<T, T>(
        andThen(waitFor(pass), () => call),
        pass,
      );
    });
    // A step of its own, since a call that it starts may cancel this one, which must then take no permit.
    return lazy(() => {
      // A permit may have come free a moment before its timer fires, and those who wait come first.
      if (this.line.size > 0) this.admit();
      return enter;
    }, call);
  }

  /** A loop, so that calls that end synchronously do not start each other ever deeper in the stack. */
  admit(): void {
    if (this.admitting) return;
    const { line, permits } = this;
    this.admitting = true;
    while (line.first && permits.tryTake()) line.first.waiter.grant();
    this.admitting = false;
    permits.onStandstill(line.size > 0);
  }

  join(pass: Pass): Place<Pass> {
    const place = this.line.join(pass);
    this.permits.onStandstill(true);
    return place;
  }

  leave(place: Place<Pass>): void {
    this.line.leave(place);
    if (this.line.size === 0) this.permits.onStandstill(false);
  }

  release(isCancel: boolean): void {
    this.permits.giveBack();
    if (this.line.size === 0) return;
    // The same cancel may be on its way to the waiters, and they must not start only to be stopped.
    if (isCancel) stopping.postpone(this.admit, this);
    else this.admit();
  }
}

/** One call's way through a gate: its wait in the line, and the permit that it then holds. */
class Pass implements UniSource<void>, Work, Reaction<unknown, never> {
  private waiting: { place: Place<Pass>; sink: UniSink<void>; own: AsyncContext } | undefined = undefined;

  constructor(
    private readonly gate: Gate,
    private hasPermit: boolean,
  ) {}

  subscribe(sink: UniSink<void>): void {
    this.waiting = { place: this.gate.join(this), sink, own: captureAsyncContext() };
    sink.onSubscribe(this);
  }

  grant(): void {
    const { sink, own } = this.waiting!;
    this.cancel();
    this.hasPermit = true;
    own.runInAsyncScope(sink.onItem, sink, undefined);
  }

  cancel(): void {
    if (this.waiting) this.gate.leave(this.waiting.place);
    this.waiting = undefined;
  }

  onItem(): void {
    this.release(false);
  }

  onFailure(): void {
    this.release(false);
  }

  onCancel(): void {
    this.release(true);
  }

  private release(isCancel: boolean): void {
    if (!this.hasPermit) return;
    this.hasPermit = false;
    this.gate.release(isCancel);
  }
}
