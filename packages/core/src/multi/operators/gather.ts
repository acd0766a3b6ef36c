import { advice } from '../../base/checks/checks.js';
import { isObject } from '../../base/values/shapes.js';
import { connect } from '../links/connect.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';
import { Deferred } from '../sources/deferred.js';

/** An item that a gatherer has ready, and what is left of its accumulator: by name, or as a pair in that order. */
export type Extraction<A, Out> =
  { readonly nextAccumulator: A; readonly nextItem: Out } | readonly [nextAccumulator: A, nextItem: Out];

/** A stateful step from items to other items, for `onItem().gather(gatherer)`. What a method throws fails the stream. */
export interface Gatherer<In, A, Out> {
  /** Makes the accumulator of a new subscription. */
  accumulator(): A;
  /** Adds an item, and returns the accumulator to go on with. */
  accumulate(accumulator: A, item: In): A;
  /** Gives an item if one is ready, or else null. Asked once after each item, and after completion until it gives null. */
  extract(accumulator: A, completed: boolean): Extraction<A, Out> | null | undefined;
  /** Gives one last item from what is left, or null. */
  finalize(accumulator: A): Out | null | undefined;
}

export function gather<In, A, Out>(upstream: Source<In>, gatherer: Gatherer<In, A, Out>): Source<Out> {
  return new Deferred(() => {
    const accumulator = gatherer.accumulator();
    return { subscribe: (downstream) => connect(upstream, new GatherSink(downstream, gatherer, accumulator)) };
  });
}

const NOTHING_READY = Symbol('nothing ready');

class GatherSink<In, A, Out> extends QueuedRelay<In, Out> {
  private completed = false;
  private isLooping = false;

  constructor(
    downstream: Sink<Out>,
    private readonly gatherer: Gatherer<In, A, Out>,
    private accumulator: A,
  ) {
    super(downstream);
  }

  onItem(item: In): void {
    let ready: Out | typeof NOTHING_READY;
    try {
      this.accumulator = this.gatherer.accumulate(this.accumulator, item);
      ready = this.extract();
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (ready === NOTHING_READY) this.upstream.request(1);
    else this.outlet.emit(ready);
  }

  override onCompletion(): void {
    this.completed = true;
    this.flush();
  }

  onDequeue(): void {
    if (this.completed) this.flush();
  }

  /** Stays one item ahead of demand, so that the end is known as soon as the last item has left. */
  private flush(): void {
    if (this.isLooping) return;
    const { outlet } = this;
    this.isLooping = true;
    while (!outlet.closed && outlet.queued === 0) {
      let ready: Out | typeof NOTHING_READY;
      let last: Out | null | undefined;
      try {
        ready = this.extract();
        if (ready === NOTHING_READY) last = this.gatherer.finalize(this.accumulator);
      } catch (thrown) {
        return outlet.fail(thrown);
      }
      if (ready !== NOTHING_READY) outlet.emit(ready);
      else if (last != null) outlet.emit(last);
      if (ready === NOTHING_READY) outlet.complete();
    }
    this.isLooping = false;
  }

  private extract(): Out | typeof NOTHING_READY {
    const result = this.gatherer.extract(this.accumulator, this.completed);
    if (result == null) return NOTHING_READY;
    if (Array.isArray(result) && result.length === 2) {
      this.accumulator = result[0];
      return result[1];
    }
    if (isObject(result) && 'nextAccumulator' in result && 'nextItem' in result) {
      this.accumulator = result.nextAccumulator;
      return result.nextItem;
    }
    throw new TypeError(advice(result, '{ nextAccumulator, nextItem } or null', 'gather()', "the extractor's result"));
  }
}
