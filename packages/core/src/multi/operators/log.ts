import { withThrown } from '../../base/errors/combine-failures.js';
import { cleanUp } from '../../base/errors/report.js';
import { numberedLogs } from '../../base/log.js';
import type { Log } from '../../base/log.js';
import { connect } from '../links/connect.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source, Subscription } from '../protocol.js';

export function loggedStream<T>(upstream: Source<T>, name: string): Source<T> {
  const nextLog = numberedLogs(name);
  return { subscribe: (downstream) => connect(upstream, new LogSink(downstream, nextLog())) };
}

class LogSink<T> extends QueuedRelay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly log: Log,
  ) {
    super(downstream);
  }

  override onSubscribe(subscription: Subscription): void {
    this.upstream = subscription;
    this.write('onSubscription');
    super.onSubscribe(subscription);
  }

  onItem(item: T): void {
    this.write('onItem', item);
    this.outlet.emit(item);
  }

  override onFailure(failure: unknown): void {
    try {
      this.log('onFailure', failure);
    } catch (thrown) {
      failure = withThrown(failure, thrown);
    }
    super.onFailure(failure);
  }

  override onCompletion(): void {
    this.write('onCompletion');
    super.onCompletion();
  }

  override onRequest(n: number): void {
    this.write('request', n);
    super.onRequest(n);
  }

  override onCancel(): void {
    cleanUp(() => this.log('onCancellation'));
    super.onCancel();
  }

  /** The logger may be the user's, and so may throw. */
  private write(event: string, ...payload: [] | [unknown]): void {
    try {
      this.log(event, ...payload);
    } catch (thrown) {
      this.upstream.cancel();
      this.outlet.fail(thrown);
    }
  }
}
