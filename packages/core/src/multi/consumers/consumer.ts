import type { Context } from '../../context/context.js';
import { reportDropped } from '../../errors/report.js';
import type { Work } from '../../protocol/cancellable.js';
import { connect } from '../../protocol/connect.js';
import { NO_SUBSCRIPTION } from '../../protocol/multi.js';
import type { Sink, Source, Subscription } from '../../protocol/multi.js';
import type { UniSink } from '../../protocol/uni.js';
import { waitFor } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';

/** The last link of a stream that ends in one result. */
export abstract class Consumer<T, R> implements Sink<T>, Work {
  readonly context: Context;
  readonly depth = 0;
  protected upstream = NO_SUBSCRIPTION;
  closed = false;

  constructor(
    private readonly downstream: UniSink<R>,
    private readonly firstRequest: number,
  ) {
    this.context = downstream.context;
  }

  abstract onItem(item: T): void;
  abstract onCompletion(): void;

  onSubscribe(subscription: Subscription): void {
    this.upstream = subscription;
    if (this.closed) subscription.cancel();
    else subscription.request(this.firstRequest);
  }

  onFailure(failure: unknown): void {
    this.fail(failure);
  }

  cancel(): void {
    this.closed = true;
    this.upstream.cancel();
  }

  protected succeed(result: R): void {
    if (this.closed) return;
    this.cancel();
    this.downstream.onItem(result);
  }

  protected fail(failure: unknown): void {
    if (this.closed) return reportDropped(failure, 'late');
    this.cancel();
    this.downstream.onFailure(failure);
  }
}

/** A Uni that feeds `source` to a new consumer for each subscription. If `create` throws, the Uni fails. */
export function consume<T, R>(source: Source<T>, create: (downstream: UniSink<R>) => Consumer<T, R>): UniNode<R> {
  return waitFor({
    subscribe(downstream: UniSink<R>): void {
      const consumer = create(downstream);
      downstream.onSubscribe(consumer);
      connect(source, consumer);
    },
  });
}
