import { WorkScope } from '../../context/scope.js';
import type { Scope } from '../../context/scope.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { Switch } from '../switch.js';
import { NOTHING } from './ended.js';

/** Asks for a stream at each subscription. The scope's signal aborts if that stream is cancelled before its end. */
export class Deferred<T> implements Source<T> {
  constructor(private readonly supplier: (scope: Scope) => Source<T>) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new DeferredSink(downstream);
    sink.outlet.open();
    if (!sink.outlet.closed) sink.switchTo(sink.ask(this.supplier));
  }
}

class DeferredSink<T> extends Switch<T> {
  private readonly scope = new WorkScope(this.context);

  ask(supplier: (scope: Scope) => Source<T>): Source<T> {
    try {
      return supplier(this.scope);
    } catch (thrown) {
      this.outlet.fail(thrown);
      return NOTHING;
    }
  }

  override onCancel(): void {
    super.onCancel();
    this.scope.abort();
  }
}
