import type { Work } from '../../base/cancellation/cancellable.js';
import type { Job } from '../../base/cancellation/job.js';
import { reportDropped } from '../../base/errors/report.js';
import { waitFor } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import type { UniSink } from '../../uni/protocol.js';
import { connectChain } from '../links/connect.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Source, Subscription } from '../protocol.js';

type Result<R> = { readonly item: R } | { readonly failure: unknown };

/** The last link of a stream that ends in one result. If the stream ended early, the result waits for its clean-ups. */
export abstract class Consumer<T, R> implements Sink<T>, Work {
  readonly job: Job;
  readonly depth = 0;
  protected upstream = NO_SUBSCRIPTION;
  closed = false;
  /** The result, while it waits for clean-ups. */
  private held: Result<R> | undefined = undefined;

  constructor(
    private readonly downstream: UniSink<R>,
    private readonly firstRequest: number,
  ) {
    this.job = downstream.job;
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

  keepLateItem(receive: (item: unknown) => void): void {
    if (this.held && 'item' in this.held) receive(this.held.item);
  }

  cancel(): void {
    const { held } = this;
    this.held = undefined;
    if (held === undefined) return this.stop();
    this.job.cleanUps.removeListener();
    if ('failure' in held) reportDropped(held.failure, 'late');
  }

  /** Cancels the upstream, and whatever else the consumer has started. */
  protected stop(): void {
    this.closed = true;
    this.upstream.cancel();
  }

  /** Whether the result waits for clean-ups. */
  protected get waitsForCleanUps(): boolean {
    return this.job.isCleaningUp;
  }

  protected succeed(item: R): void {
    if (!this.closed) this.finish({ item });
  }

  protected fail(failure: unknown): void {
    if (this.closed) reportDropped(failure, 'late');
    else this.finish({ failure });
  }

  private finish(result: Result<R>): void {
    this.held = result;
    this.stop();
    // A clean-up may have cancelled.
    if (this.held === undefined) return;
    if (this.waitsForCleanUps) this.job.cleanUps.whenIdle(() => this.deliver(result));
    else this.deliver(result);
  }

  private deliver(result: Result<R>): void {
    this.held = undefined;
    if ('item' in result) this.downstream.onItem(result.item);
    else this.downstream.onFailure(result.failure);
  }
}

/** A Uni that feeds `source` to a new consumer for each subscription. If `create` throws, the Uni fails. */
export function consume<T, R>(source: Source<T>, create: (downstream: UniSink<R>) => Consumer<T, R>): UniNode<R> {
  return waitFor({
    subscribe(downstream: UniSink<R>): void {
      const consumer = create(downstream);
      downstream.onSubscribe(consumer);
      connectChain(source, consumer);
    },
  });
}
