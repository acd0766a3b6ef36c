import type { WorkScope } from '../../base/cancellation/scope.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { dropEnd, sendEnd } from '../links/end.js';
import type { End } from '../links/end.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';
import type { Inner } from './inner.js';
import type { Mapping } from './mappings.js';
import { MergeSink } from './merge.js';

/** How many items may wait for their key before the upstream is slowed down. */
const MOST_WAITING = 256;

/** An item whose key is free. `done` frees the key again. */
interface Turn<T> {
  readonly item: T;
  done(): void;
}

/** An ordinary merge, after a link that lets only one item of each key through at a time. */
export function mergeByKey<In, Out>(
  upstream: Source<In>,
  mapping: Mapping<In, Out>,
  keyOf: (item: In) => unknown,
  concurrency: number,
): Source<Out> {
  const { mapper, collectFailures } = mapping;
  const turns: Source<Turn<In>> = {
    subscribe: (downstream) => connect(upstream, new OnePerKeySink(downstream, keyOf, collectFailures)),
  };
  const taking: Mapping<Turn<In>, Out> = { ...mapping, mapper: ({ item }, scope) => mapper(item, scope) };
  return { subscribe: (downstream) => connect(turns, new MergeByKeySink(downstream, taking, concurrency, 1)) };
}

class OnePerKeySink<T> extends QueuedRelay<T, Turn<T>> {
  /** The backlog of each busy key: the items that wait for its running one to end. An idle key has no entry. */
  private readonly waitingByKey = new Map<unknown, RingBuffer<T>>();
  private waiting = 0;
  private isItemRequested = false;
  private ending: End | undefined = undefined;

  constructor(
    downstream: Sink<Turn<T>>,
    private readonly keyOf: (item: T) => unknown,
    private readonly collectsFailures: boolean,
  ) {
    super(downstream);
  }

  override onRequest(): void {
    if (this.isItemRequested || this.outlet.wanted <= 0 || this.waiting >= MOST_WAITING) return;
    this.isItemRequested = true;
    this.upstream.request(1);
  }

  onItem(item: T): void {
    let key: unknown;
    try {
      key = this.keyOf(item);
    } catch (thrown) {
      this.upstream.cancel();
      return this.onFailure(thrown);
    }
    const sameKey = this.waitingByKey.get(key);
    if (sameKey) {
      sameKey.push(item);
      this.waiting++;
    } else {
      this.waitingByKey.set(key, new RingBuffer());
      this.admit(key, item);
    }
    this.isItemRequested = false;
    this.onRequest();
  }

  override onFailure(failure: unknown): void {
    if (this.collectsFailures) this.endAfterWaiting({ failure });
    else this.outlet.abort(failure);
  }

  override onCompletion(): void {
    this.endAfterWaiting('completion');
  }

  protected override release(): void {
    dropEnd(this.ending);
  }

  private endAfterWaiting(ending: End): void {
    if (this.waiting === 0) sendEnd(ending, this.outlet);
    else this.ending = ending;
  }

  private admit(key: unknown, item: T): void {
    this.outlet.emit({ item, done: () => this.free(key) });
  }

  private free(key: unknown): void {
    const sameKey = this.waitingByKey.get(key)!;
    if (sameKey.size === 0) return void this.waitingByKey.delete(key);
    this.waiting--;
    this.admit(key, sameKey.shift());
    if (this.waiting === 0 && !this.outlet.closed && this.ending) sendEnd(this.ending, this.outlet);
    this.onRequest();
  }
}

/** A merge that frees the key of each inner that ends. */
class MergeByKeySink<In, Out> extends MergeSink<Turn<In>, Out> {
  private readonly turns = new Map<Inner, Turn<In>>();
  private arriving: Turn<In> | undefined = undefined;

  override onItem(turn: Turn<In>): void {
    this.arriving = turn;
    super.onItem(turn);
    this.arriving = undefined;
  }

  /** Frees the key first, so that the next item of its backlog takes the free slot before a new item is read. */
  override onEnded(inner: Inner): void {
    const { done } = this.turns.get(inner)!;
    this.turns.delete(inner);
    if (!this.outlet.closed) done();
    super.onEnded(inner);
  }

  protected override mayEmitAll(): boolean {
    return false;
  }

  protected override addInner<I extends Inner>(inner: I, scope: WorkScope): I {
    this.turns.set(inner, this.arriving!);
    return super.addInner(inner, scope);
  }
}
