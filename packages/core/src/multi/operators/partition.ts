import { captureAsyncContext } from '../../base/async-context.js';
import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { connect } from '../links/connect.js';
import type { Outlet, Producer } from '../links/outlet.js';
import { QueuedRelay } from '../links/queued-relay.js';
import { Unicast } from '../links/unicast.js';
import type { Sink, Source } from '../protocol.js';
import { peekItems } from './map-and-filter.js';

/** The stack frames that an item takes from the upstream to the subscriber of a part. See `Sink.depth`. */
const FRAMES = 5;

/** The parts that the sink of each subscription makes of `upstream`. */
export function partition<In, T>(
  upstream: Source<In>,
  sinkFor: (downstream: Sink<Part<T>>) => PartitionSink<In, T>,
): Source<Part<T>> {
  const parts: Source<Part<T>> = { subscribe: (downstream) => connect(upstream, sinkFor(downstream)) };
  return peekItems(parts, (part) => (part.handedOut = true));
}

/**
 * Distributes the upstream's items among inner streams, the parts, and emits each part as it opens.
 *
 * Which part the next item belongs to is not known before it is read. So the upstream is read whenever any part's
 * subscriber is waiting, and items for the others are buffered. That can fill the buffer, but it can never hang.
 */
export abstract class PartitionSink<In, T> extends QueuedRelay<In, Part<T>> {
  /** The parts that can still get items. */
  private readonly open = new Set<Part<T>>();
  /** The open parts that have a subscriber. `waitingForItem` has those whose subscriber can take an item now. */
  private readonly subscribed = new Set<Part<T>>();
  private readonly waitingForItem = new Set<Part<T>>();
  private readonly asyncContext = captureAsyncContext();
  private buffered = 0;
  private isItemRequested = false;
  private ended = false;

  constructor(
    downstream: Sink<Part<T>>,
    readonly operator: string,
  ) {
    super(downstream, FRAMES);
  }

  /** Hands the item to its parts. What it throws fails the stream. */
  protected abstract distribute(item: In): void;

  /** A part gets no more items, because it was closed or its subscriber cancelled. */
  protected abstract onClosed(part: Part<T>): void;

  onItem(item: In): void {
    try {
      this.distribute(item);
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (this.buffered > DEFAULT_BUFFER_LIMIT) {
      const remedy = 'Subscribe to every group at once, with a merge() that is wide enough, and keep up with each';
      return this.fail(overflow(this.operator, DEFAULT_BUFFER_LIMIT, remedy));
    }
    this.isItemRequested = false;
    this.onRequest();
  }

  override onFailure(failure: unknown): void {
    this.endParts((outlet) => outlet.fail(failure));
    if (!this.outlet.closed) super.onFailure(failure);
  }

  override onCompletion(): void {
    this.endParts((outlet) => outlet.complete());
    super.onCompletion();
  }

  /** Reads nothing while the subscriber is inside a handler, or a synchronous source would fill the buffer at once. */
  override onRequest(): void {
    const { outlet } = this;
    if (outlet.isBusy && !outlet.closed) return;
    const wantsPart = !outlet.closed && outlet.wanted > 0 && this.subscribed.size === 0;
    if (this.isItemRequested || !(this.waitingForItem.size > 0 || wantsPart)) return;
    this.isItemRequested = true;
    this.upstream.request(1);
  }

  /** Parts that have a subscriber outlive a cancel of the outer stream. The upstream stops with the last of them. */
  override onCancel(): void {
    for (const part of this.open) if (!part.handedOut) part.stream.outlet.cancel();
    this.stopIfUnused();
    this.onRequest();
  }

  override fail(failure: unknown): void {
    if (this.ended) return reportDropped(failure, 'late');
    this.upstream.cancel();
    this.endParts((outlet) => outlet.abort(failure));
    if (!this.outlet.closed) this.outlet.abort(failure);
  }

  /**
   * Called when a part's subscriber acts. The recount may read the upstream, so it runs in the async context of the
   * outer subscription.
   */
  onPartChanged(part: Part<T>): void {
    this.asyncContext.runInAsyncScope(this.recount, this, part);
  }

  /** Updates the count of buffered items and the sets of parts, after any change to `part`. */
  recount(part: Part<T>): void {
    const { outlet, subscribed } = part.stream;
    this.buffered += outlet.queued - part.counted;
    part.counted = outlet.queued;
    if (outlet.closed) return this.forget(part);
    if (subscribed) this.subscribed.add(part);
    if (outlet.immediateDemand > 0) this.waitingForItem.add(part);
    else this.waitingForItem.delete(part);
    this.onRequest();
  }

  protected override onOpen(): void {
    this.onRequest();
  }

  protected openPart(key?: unknown): Part<T> {
    const part = new Part<T>(this, key);
    this.open.add(part);
    return part;
  }

  protected closePart(part: Part<T>): void {
    part.stream.end((outlet) => outlet.complete());
    this.recount(part);
  }

  private forget(part: Part<T>): void {
    if (!this.open.delete(part)) return;
    this.subscribed.delete(part);
    this.waitingForItem.delete(part);
    this.onClosed(part);
    this.stopIfUnused();
    this.onRequest();
  }

  private stopIfUnused(): void {
    if (!this.outlet.closed || this.subscribed.size > 0 || this.ended) return;
    this.upstream.cancel();
    const message =
      `${this.operator}: the outer stream was cancelled before this one had a subscriber, so it is incomplete. ` +
      'Subscribe to each as it arrives, with onItem().transformToUni() or transformToMulti(), ahead of the step that cancels';
    let failure: Error | undefined;
    this.endParts((outlet) => outlet.fail((failure ??= ownFailure(new IllegalStateException(message)))));
  }

  private endParts(end: (outlet: Outlet<T>) => void): void {
    const parts = [...this.open];
    this.ended = true;
    this.open.clear();
    this.release();
    for (const { stream } of parts) if (!stream.outlet.closed) stream.end(end);
  }
}

export class Part<T> implements Source<T>, Producer {
  readonly stream: Unicast<T>;
  /** How many of its queued items are in the host's count. */
  counted = 0;
  /**
   * Whether it has been emitted to the outer subscriber. If that cancels before then, nobody can subscribe to this
   * part.
   */
  handedOut = false;

  constructor(
    private readonly host: Pick<PartitionSink<never, T>, 'operator' | 'recount' | 'onPartChanged'>,
    readonly key: unknown,
  ) {
    this.stream = new Unicast(`A stream from ${host.operator}`, this);
  }

  subscribe(downstream: Sink<T>): void {
    this.stream.subscribe(downstream);
    this.host.onPartChanged(this);
  }

  emit(item: T): void {
    this.stream.emit(item);
    this.host.recount(this);
  }

  onRequest(): void {
    this.host.onPartChanged(this);
  }

  onCancel(): void {
    this.host.onPartChanged(this);
  }

  onDequeue(): void {
    this.host.onPartChanged(this);
  }

  onDiscard(): void {
    this.host.onPartChanged(this);
  }
}
