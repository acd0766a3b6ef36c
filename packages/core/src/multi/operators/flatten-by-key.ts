import { isPromise } from '../../interop/shapes.js';
import { argumentToNode } from '../../interop/to-node.js';
import { connect } from '../../protocol/connect.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { QueuedRelay } from '../../protocol/queued-relay.js';
import { Relay } from '../../protocol/relay.js';
import { RingBuffer } from '../../protocol/ring-buffer.js';
import { UniNode } from '../../uni/node.js';
import { fromUni } from '../sources/from-uni.js';
import { merge } from './flatten.js';
import type { Mapping } from './flatten.js';
import { toSources } from './mappings.js';

/** How many items may wait for their key before the upstream is slowed down. */
const MOST_WAITING = 256;

/** An item whose key is free. `done` frees the key again. */
interface Turn<T> {
  readonly item: T;
  done(): void;
}

/** An ordinary merge, behind a gate that lets one item of each key through at a time. */
export function mergeByKey<In, Out>(
  upstream: Source<In>,
  mapping: Mapping<In, Out>,
  keyOf: (item: In) => unknown,
  concurrency: number,
): Source<Out> {
  const { mapper, read, call, collectFailures, requests } = mapping;
  const turns: Source<Turn<In>> = {
    subscribe: (downstream) => connect(upstream, new KeyGate(downstream, keyOf, collectFailures)),
  };
  const taking = toSources<Turn<In>, Out>(({ item, done }, scope) => {
    const result = mapper(item, scope);
    // If the mapper has cancelled, nothing will subscribe to its promise.
    const inner = isPromise(result) ? argumentToNode<Out>(result, call) : read(result, call);
    const source = inner instanceof UniNode ? fromUni(inner) : inner;
    return { subscribe: (downstream) => connect(source, new TurnSink(downstream, done)) };
  });
  return merge(turns, { ...taking, collectFailures, requests }, concurrency);
}

class KeyGate<T> extends QueuedRelay<T, Turn<T>> {
  /** The items behind the running one, for each key that is busy. An idle key has no entry. */
  private readonly lines = new Map<unknown, RingBuffer<T>>();
  private waiting = 0;
  private asked = false;
  private ending: (() => void) | undefined = undefined;

  constructor(
    downstream: Sink<Turn<T>>,
    private readonly keyOf: (item: T) => unknown,
    private readonly collectsFailures: boolean,
  ) {
    super(downstream);
  }

  override onRequest(): void {
    if (this.asked || this.outlet.wanted <= 0 || this.waiting >= MOST_WAITING) return;
    this.asked = true;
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
    const line = this.lines.get(key);
    if (line) {
      line.push(item);
      this.waiting++;
    } else {
      this.lines.set(key, new RingBuffer());
      this.admit(key, item);
    }
    this.asked = false;
    this.onRequest();
  }

  override onFailure(failure: unknown): void {
    if (this.collectsFailures) this.endAfterWaiting(() => this.outlet.fail(failure));
    else this.outlet.abort(failure);
  }

  override onCompletion(): void {
    this.endAfterWaiting(() => this.outlet.complete());
  }

  private endAfterWaiting(ending: () => void): void {
    if (this.waiting === 0) ending();
    else this.ending = ending;
  }

  private admit(key: unknown, item: T): void {
    this.outlet.emit({ item, done: () => this.free(key) });
  }

  private free(key: unknown): void {
    const line = this.lines.get(key)!;
    if (line.size === 0) return void this.lines.delete(key);
    const isLast = --this.waiting === 0;
    this.admit(key, line.shift());
    if (isLast && !this.outlet.closed) this.ending?.();
    this.onRequest();
  }
}

class TurnSink<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly done: () => void,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.downstream.onItem(item);
  }

  /** The failure goes first: unless failures are collected, the key's next item must not start. */
  override onFailure(failure: unknown): void {
    super.onFailure(failure);
    this.done();
  }

  /** The key is freed first, so that its next item gets the place before a new one is read. */
  override onCompletion(): void {
    this.done();
    super.onCompletion();
  }
}
