import { runCancel } from '../../base/cancellation/run-cancel.js';
import { connect } from '../links/connect.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Source } from '../protocol.js';
import { FlattenSink } from './flatten-sink.js';
import type { Inner } from './inner.js';
import type { Mapping } from './mappings.js';

/** One inner at a time. A new item cancels it, and discards what it gave that still waits for demand. */
export function switchToLatest<In, Out>(upstream: Source<In>, mapping: Mapping<In, Out>): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new SwitchToLatestSink(downstream, mapping)) };
}

/** One inner at a time. Items are dropped while it runs, or its result waits for demand. */
export function ignoreWhileBusy<In, Out>(upstream: Source<In>, mapping: Mapping<In, Out>): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new IgnoreWhileBusySink(downstream, mapping)) };
}

/** Reads the upstream at full speed, and hands the downstream's demand to the one inner. */
abstract class OneAtATimeSink<In, Out> extends FlattenSink<In, Out> {
  /** What the inner was asked for, and has not given yet. */
  private asked = 0;
  private isLooping = false;

  /**
   * The demand that is not met yet. It is capped while the subscriber is inside a handler, since whatever an inner
   * emits then has to be queued.
   */
  private get unmetDemand(): number {
    const { immediateDemand, wanted, queued } = this.outlet;
    return immediateDemand || Math.max(0, Math.min(wanted, DEFAULT_PREFETCH - queued));
  }

  override onRequest(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    while (this.running.length > 0 && this.unmetDemand > this.asked) {
      const more = this.unmetDemand - this.asked;
      this.asked += more;
      this.running[0].request(more);
    }
    this.isLooping = false;
  }

  firstRequest(): number {
    return (this.asked = this.unmetDemand);
  }

  /**
   * A queued item does not count against a concurrency limit here, so there is no need to record which inner emitted
   * it.
   */
  override emitFor(_: Inner, item: Out): boolean {
    this.asked--;
    const sent = this.outlet.emit(item);
    this.onRequest();
    return sent;
  }

  override onDequeue(): void {}

  onDelivered(): void {}

  protected onFreeSlot(): void {}

  protected override onOpen(): void {
    this.upstream.request(Infinity);
  }
}

class SwitchToLatestSink<In, Out> extends OneAtATimeSink<In, Out> {
  override onItem(item: In): void {
    for (const inner of this.running) inner.detach();
    if (this.running.length > 0) runCancel(this.job, this.cancelInners, this);
    this.outlet.discard();
    if (!this.outlet.closed) super.onItem(item);
  }
}

class IgnoreWhileBusySink<In, Out> extends OneAtATimeSink<In, Out> {
  override onItem(item: In): void {
    if (this.running.length === 0 && this.outlet.queued === 0) super.onItem(item);
  }
}
