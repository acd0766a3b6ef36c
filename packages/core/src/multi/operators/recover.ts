import { failed } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import { isUnrecoverable } from '../links/connect.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';

/** Turns a failed Uni into one that gives the stream to go on with, or fails for good. */
export type Recovery<R> = (failure: UniNode<never>) => UniNode<Source<R>>;

/** Hands the upstream's failure to the operators of Uni, so that failure handling is written once for both types. */
export class Recover<T, R> implements Source<T | R> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly recovery: Recovery<R>,
  ) {}

  subscribe(downstream: Sink<T | R>): void {
    new RecoverSink<T | R>(downstream, this.recovery).start(this.upstream);
  }
}

class RecoverSink<T> extends Switch<T> {
  constructor(
    downstream: Sink<T>,
    private recovery: Recovery<T> | undefined,
  ) {
    super(downstream);
  }

  override onFailure(failure: unknown): void {
    const { recovery } = this;
    this.recovery = undefined;
    if (recovery && !isUnrecoverable(failure)) this.switchAfter(recovery(failed(failure)));
    else super.onFailure(failure);
  }
}
