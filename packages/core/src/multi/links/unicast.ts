import { captureAsyncContext } from '../../base/async-context.js';
import type { AsyncContext } from '../../base/async-context.js';
import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { NOBODY } from '../protocol.js';
import type { Sink, Source } from '../protocol.js';
import { Failed } from '../sources/ended.js';
import { Outlet } from './outlet.js';
import type { Producer } from './outlet.js';

/** A stream that is fed from outside, for one subscriber. Items and the end wait for it, and reach it in its own async context. */
export class Unicast<T> implements Source<T> {
  readonly outlet: Outlet<T>;
  subscribed = false;
  private asyncContext: AsyncContext | undefined = undefined;

  /** `name` is what the user knows this stream as. */
  constructor(
    private readonly name: string,
    producer: Producer,
  ) {
    this.outlet = new Outlet<T>(NOBODY, producer);
  }

  subscribe(downstream: Sink<T>): void {
    if (this.subscribed) return alreadyTaken(this.name).subscribe(downstream);
    this.subscribed = true;
    this.asyncContext = captureAsyncContext();
    this.outlet.openFor(downstream);
  }

  /** Returns false if the item has to wait. */
  emit(item: T): boolean {
    const { asyncContext, outlet } = this;
    return asyncContext ? asyncContext.runInAsyncScope(outlet.emit, outlet, item) : outlet.emit(item);
  }

  /** Ends the stream, by calling the outlet in the subscriber's async context. */
  end(how: (outlet: Outlet<T>) => void): void {
    if (this.asyncContext) this.asyncContext.runInAsyncScope(how, undefined, this.outlet);
    else how(this.outlet);
  }
}

function alreadyTaken(name: string): Source<never> {
  return new Failed(() =>
    ownFailure(
      new IllegalStateException(`${name} takes one subscriber, and has had one. To share it, use broadcast()`),
    ),
  );
}
