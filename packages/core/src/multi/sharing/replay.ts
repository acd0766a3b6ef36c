import { Job } from '../../base/cancellation/job.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { connect } from '../links/connect.js';
import type { End } from '../links/end.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Source } from '../protocol.js';
import { SharedSubscriber } from './shared-subscriber.js';
import type { SharedStream } from './shared-subscriber.js';

/** The stack frames that an item takes from the upstream, through the history, to a subscriber. See `Sink.depth`. */
const FRAMES = 7;

/**
 * The history is a linked list, so that a cell is garbage-collected once it has left the history and every subscriber
 * has passed it.
 */
interface Cell<T> {
  readonly number: number;
  /** The item that leads to `next`. It is kept here, so that the cell at which the history starts holds no older one. */
  item: T | undefined;
  next: Cell<T> | undefined;
}

/**
 * Reads the upstream once, at full speed, from the first subscription on. Each subscriber gets the last `kept` items
 * and then the live ones, at its own pace. With no `kept`, all are kept, up to the default limit.
 */
export class Replay<T> implements Source<T>, SharedStream<T> {
  /** Each subscriber, and the cell of its next item. */
  private readonly subscribers = new Map<SharedSubscriber<T>, Cell<T>>();
  /** The cell of the oldest item of the history. */
  private start: Cell<T> = { number: 0, item: undefined, next: undefined };
  private newest = this.start;
  private subscription = NO_SUBSCRIPTION;
  private ending: End | undefined = undefined;

  constructor(
    private upstream: Source<T> | undefined,
    seed: readonly T[],
    private readonly kept: number | undefined,
    private readonly operator: string,
  ) {
    for (const item of seed) this.append(item);
  }

  subscribe(downstream: Sink<T>): void {
    const subscriber = new SharedSubscriber(downstream, this);
    this.subscribers.set(subscriber, this.start);
    subscriber.open();

    const { upstream } = this;
    if (upstream === undefined || subscriber.outlet.closed) return;
    this.upstream = undefined;
    connect(upstream, this.reader(downstream));
  }

  onRequest(subscriber: SharedSubscriber<T>): void {
    const { subscribers } = this;
    for (let cell = subscribers.get(subscriber); cell !== undefined; cell = subscribers.get(subscriber)) {
      if (cell.next === undefined) return this.ending && this.endFor(subscriber, this.ending);
      if (subscriber.outlet.immediateDemand === 0) return this.checkLag(subscriber, cell);
      subscribers.set(subscriber, cell.next);
      subscriber.emit(cell.item as T);
    }
  }

  onLeave(subscriber: SharedSubscriber<T>): void {
    this.subscribers.delete(subscriber);
  }

  /**
   * Makes the sink that reads the upstream. It copies only the context and depth of the first subscriber, so that it
   * does not keep that subscriber in memory.
   */
  private reader({ job, depth }: Sink<T>): Sink<T> {
    return {
      job: new Job(job.context, undefined),
      depth: depth + FRAMES,
      onSubscribe: (subscription) => (this.subscription = subscription).request(Infinity),
      onItem: (item) => this.onItem(item),
      onFailure: (failure) => this.publish({ failure }),
      onCompletion: () => this.publish('completion'),
    };
  }

  private onItem(item: T): void {
    if (this.kept !== undefined || this.newest.number < DEFAULT_BUFFER_LIMIT) {
      this.append(item);
      return this.publish(undefined);
    }
    this.subscription.cancel();
    const remedy = 'Keep only the latest with Multi.createBy().replaying().upTo(n), or all with upTo(Infinity)';
    this.publish({ failure: overflow(this.operator, DEFAULT_BUFFER_LIMIT, remedy) });
  }

  private append(item: T): void {
    this.newest.item = item;
    this.newest = this.newest.next = { number: this.newest.number + 1, item: undefined, next: undefined };
    if (this.newest.number - this.start.number > (this.kept ?? Infinity)) this.start = this.start.next!;
  }

  private publish(ending: End | undefined): void {
    this.ending = ending;
    for (const subscriber of this.subscribers.keys()) this.onRequest(subscriber);
  }

  /** Limits how far a subscriber may lag, since a slow one keeps cells in memory that have left the history. */
  private checkLag(subscriber: SharedSubscriber<T>, cell: Cell<T>): void {
    if (this.start.number - cell.number <= DEFAULT_BUFFER_LIMIT) return;
    const remedy = 'This subscriber has fallen too far behind: consume faster, or add onOverflow().drop() before it';
    this.endFor(subscriber, { failure: overflow(this.operator, DEFAULT_BUFFER_LIMIT, remedy) });
  }

  private endFor(subscriber: SharedSubscriber<T>, end: End): void {
    this.subscribers.delete(subscriber);
    subscriber.end(end);
  }
}
