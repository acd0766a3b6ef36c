import { connect } from '../../protocol/connect.js';
import type { Source } from '../../protocol/multi.js';
import { FlattenSink } from './flatten.js';
import type { Mapping } from './flatten.js';

/** One inner at a time. A new item cancels it, and discards what it gave that still waits for demand. */
export function switchToLatest<In, Out>(upstream: Source<In>, mapping: Mapping<In, Out>): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new SwitchingSink(downstream, mapping)) };
}

/** One inner at a time. Items are dropped while it runs, or its result waits for demand. */
export function ignoreWhileBusy<In, Out>(upstream: Source<In>, mapping: Mapping<In, Out>): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new IgnoringSink(downstream, mapping)) };
}

/** Reads the upstream at full speed, and hands the downstream's demand to the one inner. */
abstract class OneAtATimeSink<In, Out> extends FlattenSink<In, Out> {
  override onRequest(n: number): void {
    this.running[0]?.request(n);
  }

  firstRequest(): number {
    return Math.max(0, this.outlet.wanted);
  }

  onDelivered(): void {}

  protected onVacancy(): void {}

  protected override onOpen(): void {
    this.upstream.request(Infinity);
  }
}

class SwitchingSink<In, Out> extends OneAtATimeSink<In, Out> {
  override onItem(item: In): void {
    this.cancelInners();
    this.discardQueued();
    if (!this.outlet.closed) super.onItem(item);
  }
}

class IgnoringSink<In, Out> extends OneAtATimeSink<In, Out> {
  override onItem(item: In): void {
    if (this.running.length === 0 && this.outlet.queued === 0) super.onItem(item);
  }
}
