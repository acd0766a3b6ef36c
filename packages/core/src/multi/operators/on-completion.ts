import type { UniNode } from '../../uni/node.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';

/** When the upstream completes, runs `next`, and goes on with the stream that it gives. */
export class OnCompletion<T, R> implements Source<T | R> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly next: UniNode<Source<R>>,
    private readonly onlyIfEmpty: boolean,
  ) {}

  subscribe(downstream: Sink<T | R>): void {
    new OnCompletionSink<T | R>(downstream, this.next, this.onlyIfEmpty).start(this.upstream);
  }
}

class OnCompletionSink<T> extends Switch<T> {
  constructor(
    downstream: Sink<T>,
    private continuation: UniNode<Source<T>> | undefined,
    private readonly onlyIfEmpty: boolean,
  ) {
    super(downstream);
  }

  override onItem(item: T): void {
    if (this.onlyIfEmpty) this.continuation = undefined;
    this.outlet.emit(item);
  }

  override onCompletion(): void {
    const { continuation } = this;
    this.continuation = undefined;
    if (continuation) this.switchAfter(continuation);
    else super.onCompletion();
  }
}
