import { captureAsyncContext } from '../../base/async-context.js';
import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { cleanUp, reportDropped } from '../../base/errors/report.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink, Source, Subscription } from '../protocol.js';
import type { Publisher } from '../subscriber.js';

/** A publisher from outside the engine. It is not trusted to keep the protocol, nor to keep the async context. */
export class PublisherSource<T> implements Source<T> {
  constructor(private readonly publisher: Publisher<T>) {}

  subscribe(downstream: Sink<T>): void {
    const adapter = new PublisherSubscription(downstream);
    if (!adapter.open()) return;
    const { context } = downstream.job;
    const asyncContext = captureAsyncContext();
    const onItem = (item: T): void => asyncContext.runInAsyncScope(adapter.onItem, adapter, item);
    const onFailure = (failure: unknown): void => asyncContext.runInAsyncScope(adapter.onFailure, adapter, failure);
    const onCompletion = (): void => asyncContext.runInAsyncScope(adapter.onCompletion, adapter);
    try {
      this.publisher.subscribe({
        context: () => context,
        onSubscribe: (subscription) => asyncContext.runInAsyncScope(adapter.onSubscribe, adapter, subscription),
        onItem,
        onFailure,
        onCompletion,
        onNext: onItem,
        onError: onFailure,
        onComplete: onCompletion,
      });
    } catch (thrown) {
      adapter.reject(thrown);
    }
  }
}

class PublisherSubscription<T> implements Producer {
  /** Let go at the end, since the publisher may keep its subscriber for much longer. */
  private outlet: Outlet<T> | undefined;
  private subscription: Subscription | undefined = undefined;

  constructor(downstream: Sink<T>) {
    this.outlet = new Outlet(downstream, this);
  }

  open(): boolean {
    this.outlet!.open();
    return this.outlet !== undefined;
  }

  onSubscribe(subscription: Subscription): void {
    // Rule 2.5: a second subscription is cancelled.
    if (this.outlet === undefined || this.subscription) return void cleanUp(() => subscription.cancel());
    this.subscription = subscription;
    if (this.outlet.wanted > 0) this.onRequest(this.outlet.wanted);
  }

  onItem(item: T): void {
    const { outlet } = this;
    if (outlet === undefined) return;
    if (outlet.wanted > 0) return void outlet.emit(item);
    this.reject(
      ownFailure(
        new IllegalStateException(
          'The publisher emitted more items than were requested (Reactive Streams rule 1.1). ' +
            'Use createFrom().emitter() for a source that cannot wait',
        ),
      ),
    );
  }

  onFailure(failure: unknown): void {
    const outlet = this.close();
    if (outlet) outlet.fail(failure);
    else reportDropped(failure, 'late');
  }

  onCompletion(): void {
    this.close()?.complete();
  }

  onRequest(n: number): void {
    try {
      this.subscription?.request(n);
    } catch (thrown) {
      // Some libraries refuse Infinity, and take the largest whole number to mean it.
      if (n > Number.MAX_SAFE_INTEGER) this.onRequest(Number.MAX_SAFE_INTEGER);
      else this.reject(thrown);
    }
  }

  onCancel(): void {
    const { subscription } = this;
    this.close();
    cleanUp(() => subscription?.cancel());
  }

  /** Gives up on a publisher that broke the protocol. */
  reject(failure: unknown): void {
    const { outlet } = this;
    this.onCancel();
    if (outlet) outlet.fail(failure);
    else reportDropped(failure, 'late');
  }

  private close(): Outlet<T> | undefined {
    const { outlet } = this;
    this.outlet = this.subscription = undefined;
    return outlet;
  }
}
