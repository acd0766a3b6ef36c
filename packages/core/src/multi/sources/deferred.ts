import { WorkScope } from '../../base/cancellation/scope.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';
import { NOTHING } from './ended.js';
import { FromUni } from './from-uni.js';

/** Asks for a stream at each subscription. The scope's signal aborts if that stream is cancelled before its end. */
export class Deferred<T> implements Source<T> {
  constructor(private readonly supplier: (scope: WorkScope) => Source<T>) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new DeferredSink(downstream);
    sink.outlet.open();
    if (!sink.outlet.closed) sink.switchTo(sink.ask(this.supplier));
  }
}

class DeferredSink<T> extends Switch<T> {
  private readonly scope = new WorkScope(this.job.context);
  private isAsking = false;
  private isOneResult = false;

  ask(supplier: (scope: WorkScope) => Source<T>): Source<T> {
    try {
      this.isAsking = true;
      const source = supplier(this.scope);
      this.isOneResult = source instanceof FromUni;
      return source;
    } catch (thrown) {
      this.outlet.fail(thrown);
      return NOTHING;
    } finally {
      this.isAsking = false;
    }
  }

  override onItem(item: T): void {
    if (this.isOneResult) this.scope.end(item);
    else this.scope.passOn(item);
    this.outlet.emit(item);
  }

  override onCancel(): void {
    super.onCancel();
    if (this.isAsking) this.job.unfinished.holdUntilCallbackReturns();
    this.scope.abort(this.job);
  }
}
