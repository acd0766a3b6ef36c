import { NamedRun } from '../../base/context/named-run.js';
import { addCancelledRun, addName } from '../../base/errors/own-failures.js';
import { observers } from '../../base/observers.js';
import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source, Subscription } from '../protocol.js';

/** Gives its name to an exception of ours that passes, and tells any observer of each run. */
export class Named<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly name: string,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const { upstream, name } = this;
    if (observers.tell === undefined) return connect(upstream, new NamedSink(downstream, name));
    const run = new NamedRun(name);
    run.inside(() => connect(upstream, new NamedSink(new ObservedSink(downstream, run), name)));
  }
}

class NamedSink<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly name: string,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.downstream.onItem(item);
  }

  override onFailure(failure: unknown): void {
    addName(failure, this.name);
    super.onFailure(failure);
  }

  override cancel(): void {
    if (!this.closed) addCancelledRun(this.job.cause, this.name);
    super.cancel();
  }
}

/** The stack frames that a signal takes to change the active span. See `Sink.depth`. */
const FRAMES = 8;

/** What goes up runs inside the run's span, and what goes down outside it. */
class ObservedSink<T> extends Relay<T> {
  override readonly depth = this.downstream.depth + FRAMES;

  constructor(
    downstream: Sink<T>,
    private readonly run: NamedRun,
  ) {
    super(downstream);
  }

  override onSubscribe(subscription: Subscription): void {
    this.run.outside(() => super.onSubscribe(subscription));
  }

  onItem(item: T): void {
    this.run.outside(() => this.downstream.onItem(item));
  }

  override onFailure(failure: unknown): void {
    this.run.end('failure', failure);
    this.run.outside(() => super.onFailure(failure));
  }

  override onCompletion(): void {
    this.run.end('success');
    this.run.outside(() => super.onCompletion());
  }

  override request(n: number): void {
    this.run.inside(() => super.request(n));
  }

  override cancel(): void {
    this.run.inside(() => super.cancel());
    this.run.end('cancel');
  }
}
