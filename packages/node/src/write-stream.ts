import { finished } from 'node:stream';
import type { Writable } from 'node:stream';
import { advice, hasMethod } from '@mutiny-ts/core/arguments/checks.js';
import { captureAsyncContext } from '@mutiny-ts/core/context/async-context.js';
import type { Context } from '@mutiny-ts/core/context/context.js';
import { IllegalStateException, Uni } from '@mutiny-ts/groups';
import type { Multi, Subscriber, Subscription, UniEmitter } from '@mutiny-ts/groups';

export function requireWritable(value: unknown, call: string): Writable {
  if (['write', 'end', 'on', 'destroy'].every((name) => hasMethod(value, name))) return value as Writable;
  throw new TypeError(advice(value, 'a Node Writable', call, 'writable'));
}

/** `owns` tells whether to end or destroy the writable afterwards. */
export function writeStream(items: Multi<unknown>, writable: Writable, owns: boolean): Uni<void> {
  // An error that comes first is kept by the stream, for the subscriber. It must not crash the process meanwhile.
  if (owns) writable.on('error', ignore);
  return Uni.createFrom().emitter<void>((result) => {
    if (writable.destroyed || writable.writableEnded || writable.errored) {
      // Its 'error' event may still be on the way.
      if (writable.errored && !writable.listeners('error').includes(ignore)) writable.on('error', ignore);
      result.fail(writable.errored ?? closedEarly());
    } else new Writer(writable, owns, result).write(items);
  });
}

function ignore(): void {}

class Writer implements Subscriber<unknown> {
  private readonly own = captureAsyncContext();
  private subscription: Subscription | undefined = undefined;
  private completed = false;
  private terminated = false;
  private awaitsDrain = false;
  private failure: unknown = undefined;
  private unflushed = 0;

  constructor(
    private readonly writable: Writable,
    private readonly owns: boolean,
    private readonly result: UniEmitter<void>,
  ) {}

  write(items: Multi<unknown>): void {
    const { writable, result } = this;
    const stopWatching = finished(writable, { readable: false }, (error) => this.onFinished(error));
    writable.on('drain', this.onDrain);
    result.onTermination(() => {
      this.terminated = true;
      this.subscription?.cancel();
      writable.off('drain', this.onDrain);
      // An owned writable keeps the listener, which takes the error that destroying it causes.
      if (!this.owns && !writable.errored) stopWatching();
      if (this.owns && !(this.completed && writable.writableFinished)) writable.destroy(this.failure as Error);
    });
    if (!this.terminated) items.subscribe(this);
  }

  context(): Context {
    return this.result.context();
  }

  onSubscribe(subscription: Subscription): void {
    this.subscription = subscription;
    if (this.terminated) subscription.cancel();
    else this.proceed(!this.writable.writableNeedDrain);
  }

  onItem(item: unknown): void {
    let hasRoom: boolean;
    try {
      this.unflushed++;
      // Ending a writable tells when all is flushed. One that stays open has to be asked for each write.
      hasRoom = this.writable.write(item, this.owns ? undefined : this.onFlushed);
    } catch (unwritable) {
      return this.onFailure(unwritable);
    }
    this.proceed(hasRoom);
  }

  onFailure(failure: unknown): void {
    this.failure = failure;
    this.result.fail(failure);
  }

  onCompletion(): void {
    this.completed = true;
    if (this.owns) this.writable.end();
    else if (this.unflushed === 0) this.result.complete();
  }

  private proceed(hasRoom: boolean): void {
    this.awaitsDrain = !hasRoom;
    if (hasRoom) this.subscription!.request(1);
  }

  /** A drain that follows somebody else's writes must not add to the demand. */
  private readonly onDrain = (): void => {
    if (this.awaitsDrain) this.own.runInAsyncScope(this.proceed, this, true);
  };

  /** A write's error is also the writable's, so `onFinished` hears of it. */
  private readonly onFlushed = (error?: Error | null): void => {
    if (!error && --this.unflushed === 0 && this.completed) this.result.complete();
  };

  private onFinished(error: NodeJS.ErrnoException | null | undefined): void {
    if (!error && this.completed) this.result.complete();
    else if (!this.terminated || !this.isOwnDoing(error)) this.result.fail(error ?? closedEarly());
  }

  /** Destroying the writable comes back as an error, which is no news. */
  private isOwnDoing(error: NodeJS.ErrnoException | null | undefined): boolean {
    return !error || error === this.failure || error.code === 'ERR_STREAM_PREMATURE_CLOSE';
  }
}

function closedEarly(): IllegalStateException {
  return new IllegalStateException('IoMulti.toStream(): the writable was closed before all items were written to it');
}
