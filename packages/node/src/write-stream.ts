import { WriteStream } from 'node:fs';
import { finished } from 'node:stream';
import type { Writable } from 'node:stream';
import { advice, captureAsyncContext, hasMethod, ownFailure, reportDropped } from '@mutiny-ts/core/base';
import { consume, Consumer } from '@mutiny-ts/core/multi';
import type { Subscription } from '@mutiny-ts/core/multi';
import { failed, lazy } from '@mutiny-ts/core/uni';
import type { UniSink } from '@mutiny-ts/core/uni';
import { IllegalStateException, Uni } from '@mutiny-ts/groups';
import type { Multi } from '@mutiny-ts/groups';

export function requireWritable(value: unknown, call: string): Writable {
  if (['write', 'end', 'on', 'destroy'].every((name) => hasMethod(value, name))) return value as Writable;
  throw new TypeError(advice(value, 'a Node Writable', call, 'writable'));
}

/** `owns` tells whether to end or destroy the writable afterwards. */
export function writeStream(items: Multi<unknown>, writable: Writable, owns: boolean): Uni<void> {
  // An error that comes first is kept by the stream, for the subscriber. It must not crash the process meanwhile.
  if (owns) writable.on('error', ignore);
  const writing = consume(items.source, (downstream: UniSink<void>) => new Writer(downstream, writable, owns));
  return new Uni(
    lazy(() => {
      if (!writable.destroyed && !writable.writableEnded && !writable.errored) return writing;
      // Its 'error' event may still be on the way.
      if (writable.errored && !writable.listeners('error').includes(ignore)) writable.on('error', ignore);
      return failed(writable.errored ?? closedEarly());
    }),
  );
}

function ignore(): void {}

class Writer extends Consumer<unknown, void> {
  private readonly asyncContext = captureAsyncContext();
  private readonly stopWatching: () => void;
  private completed = false;
  private awaitsDrain = false;
  private failure: unknown = undefined;
  private unflushed = 0;

  constructor(
    downstream: UniSink<void>,
    private readonly writable: Writable,
    private readonly owns: boolean,
  ) {
    super(downstream, 1);
    this.stopWatching = finished(writable, { readable: false }, (error) =>
      this.asyncContext.runInAsyncScope(this.onFinished, this, error),
    );
    writable.on('drain', this.onDrain);
  }

  override onSubscribe(subscription: Subscription): void {
    this.upstream = subscription;
    if (this.closed) subscription.cancel();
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

  override onFailure(failure: unknown): void {
    this.failure = failure;
    this.fail(failure);
  }

  onCompletion(): void {
    this.completed = true;
    if (this.owns) this.writable.end();
    else if (this.unflushed === 0) this.succeed();
  }

  protected override stop(): void {
    const { writable, owns } = this;
    if (this.closed) return;
    super.stop();
    writable.off('drain', this.onDrain);
    // An owned writable keeps the listener, which takes the error that destroying it causes.
    if (!owns && !writable.errored) this.stopWatching();
    if (owns && !(this.completed && writable.writableFinished)) this.destroy();
  }

  /** A file may still be opening or writing, so later clean-ups wait until it is closed. Other streams may take for ever. */
  private destroy(): void {
    const { writable } = this;
    writable.destroy(this.failure as Error);
    if (!(writable instanceof WriteStream) || writable.closed) return;
    writable.once('close', this.job.cleanUps.addRunning('that closes a file'));
  }

  private proceed(hasRoom: boolean): void {
    this.awaitsDrain = !hasRoom;
    if (hasRoom) this.upstream.request(1);
  }

  /** A drain that follows somebody else's writes must not add to the demand. */
  private readonly onDrain = (): void => {
    if (this.awaitsDrain) this.asyncContext.runInAsyncScope(this.proceed, this, true);
  };

  /** A write's error is also the writable's, so `onFinished` hears of it. */
  private readonly onFlushed = (error?: Error | null): void => {
    if (!error && --this.unflushed === 0 && this.completed)
      this.asyncContext.runInAsyncScope(this.succeed, this, undefined);
  };

  private onFinished(error: NodeJS.ErrnoException | null | undefined): void {
    if (!error && this.completed) this.succeed();
    else if (!this.closed) this.fail(error ?? closedEarly());
    else if (!this.isOwnDoing(error)) reportDropped(error, 'late');
  }

  /** Destroying the writable comes back as an error, which is no news. */
  private isOwnDoing(error: NodeJS.ErrnoException | null | undefined): boolean {
    return !error || error === this.failure || error.code === 'ERR_STREAM_PREMATURE_CLOSE';
  }
}

function closedEarly(): IllegalStateException {
  return ownFailure(
    new IllegalStateException('IoMulti.toStream(): the writable was closed before all items were written to it'),
  );
}
