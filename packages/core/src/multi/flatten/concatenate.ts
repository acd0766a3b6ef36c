import { connect } from '../links/connect.js';
import type { Sink, Source } from '../protocol.js';
import { FlattenSink } from './flatten-sink.js';
import type { Mapping } from './mappings.js';

/**
 * One inner at a time, which gets the downstream's own demand, so that nothing is buffered. The next one starts when
 * there is demand for it, or, if `eager`, as soon as the last has ended.
 */
export function concatenate<In, Out>(upstream: Source<In>, mapping: Mapping<In, Out>, eager = false): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new ConcatSink(downstream, mapping, eager)) };
}

class ConcatSink<In, Out> extends FlattenSink<In, Out> {
  /** Whether an item has been requested from the upstream, or the inner for that item is still running. */
  private occupied = false;

  constructor(
    downstream: Sink<Out>,
    mapping: Mapping<In, Out>,
    private readonly eager: boolean,
  ) {
    super(downstream, mapping);
  }

  override onRequest(n: number): void {
    if (this.running.length > 0) this.running[0].request(n);
    else this.askForNext();
  }

  firstRequest(): number {
    return this.outlet.wanted;
  }

  onDelivered(): void {}

  protected override onOpen(): void {
    this.askForNext();
  }

  protected onFreeSlot(): void {
    this.occupied = false;
    this.askForNext();
  }

  private askForNext(): void {
    if (this.occupied || !(this.eager || this.outlet.wanted > 0)) return;
    this.occupied = true;
    this.upstream.request(1);
  }
}
