import type { Work } from '../../base/cancellation/cancellable.js';
import type { UniNode } from '../../uni/node.js';
import { sideRun } from '../../uni/side-run.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Source, Subscription } from '../protocol.js';
import { connect } from './connect.js';
import { QueuedRelay } from './queued-relay.js';

/** One subscription that is served by one upstream after another. Each is asked for the demand that is still unmet. */
export class Switch<T> extends QueuedRelay<T> {
  protected isLooping = false;
  private next: Source<T> | undefined = undefined;
  private waiting: Work | undefined = undefined;

  start(first: Source<T>): void {
    this.outlet.open();
    this.switchTo(first);
  }

  override onSubscribe(subscription: Subscription): void {
    const { closed, wanted } = this.outlet;
    if (closed) return subscription.cancel();
    this.upstream = subscription;
    if (wanted > 0) subscription.request(wanted);
  }

  onItem(item: T): void {
    this.outlet.emit(item);
  }

  /** A loop, so that upstreams that end synchronously do not start each other ever deeper in the stack. */
  switchTo(source: Source<T>): void {
    this.upstream = NO_SUBSCRIPTION;
    this.next = source;
    if (this.isLooping) return;
    this.isLooping = true;
    for (let next = this.take(); next !== undefined && !this.outlet.closed; next = this.take()) connect(next, this);
    this.isLooping = false;
  }

  /** Runs a Uni, whatever the demand, and switches to the source that it gives. Its failure fails the stream. */
  switchAfter(node: UniNode<Source<T>>): void {
    this.wait(node, (source) => this.switchTo(source));
  }

  /** Runs a Uni, whatever the demand, and hands its item to `then`. Its failure fails the stream. */
  wait<R>(node: UniNode<R>, then: (item: R) => void, onLateItem?: (item: R) => void): void {
    if (this.outlet.closed) return;
    const run = sideRun(this.job, then, (failure) => this.giveUp(failure));
    if (onLateItem) run.keepLateItem(onLateItem as (item: unknown) => void);
    this.upstream = NO_SUBSCRIPTION;
    this.waiting = run;
    run.start(node);
  }

  protected giveUp(failure: unknown): void {
    this.release();
    this.outlet.fail(failure);
  }

  protected override release(): void {
    this.waiting?.cancel();
  }

  private take(): Source<T> | undefined {
    const { next } = this;
    this.next = undefined;
    return next;
  }
}
