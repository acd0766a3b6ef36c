import { captureAsyncContext } from '../../base/async-context.js';
import { overflow } from '../../base/queues/overflow.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { dropEnd } from '../links/end.js';
import type { End } from '../links/end.js';
import type { Sink, Source, Subscription } from '../protocol.js';
import { DemandHoldingRelay } from './demand-holding-relay.js';
import type { DemandPauser, Pausable } from './pauser.js';

/**
 * What happens to items that were requested before a pause and arrive during it: kept, dropped, or delivered anyway.
 */
export type PauseStrategy = 'buffer' | 'drop' | 'ignore';

export interface PauseOptions {
  readonly lateSubscription: boolean;
  readonly bufferSize: number;
  readonly strategy: PauseStrategy;
}

export class PauseDemand<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly pauser: DemandPauser,
    private readonly options: PauseOptions,
  ) {}

  subscribe(downstream: Sink<T>): void {
    new PauseDemandSink(downstream, this.upstream, this.pauser, this.options).start();
  }
}

class PauseDemandSink<T> extends DemandHoldingRelay<T> implements Pausable {
  private readonly waiting = new RingBuffer<T>();
  private connected = false;
  /** The upstream's end, held until the buffer is empty. */
  private ending: End | undefined = undefined;
  /**
   * Whether this link is calling the subscriber by itself, and not in answer to the upstream. No demand is passed on
   * meanwhile, since a synchronous source would emit all of it into the outlet's queue at once.
   */
  private isLooping = true;

  constructor(
    downstream: Sink<T>,
    private source: Source<T> | undefined,
    private readonly pauser: DemandPauser,
    private readonly options: PauseOptions,
  ) {
    super(downstream);
  }

  get buffered(): number {
    return this.waiting.size;
  }

  start(): void {
    this.pauser.subscriptions.set(this, captureAsyncContext());
    this.outlet.open();
    this.isLooping = false;
    if (!(this.options.lateSubscription && this.pauser.isPaused())) this.connect();
  }

  override onSubscribe(subscription: Subscription): void {
    if (this.outlet.closed) return subscription.cancel();
    this.upstream = subscription;
    this.connected = true;
    this.regulate();
  }

  override onItem(item: T): void {
    const { strategy, bufferSize } = this.options;
    if (strategy === 'ignore' || (!this.pauser.isPaused() && this.waiting.size === 0)) return super.onItem(item);
    if (strategy === 'drop') return void this.held++;
    if (this.waiting.size < bufferSize) return this.waiting.push(item);
    const remedy = 'Raise bufferSize, or limit the items on their way with capDemandsTo() after it';
    this.fail(overflow('pauseDemand()', bufferSize, remedy));
  }

  override onFailure(failure: unknown): void {
    this.ending = { failure };
    this.regulate();
  }

  override onCompletion(): void {
    this.ending = 'completion';
    this.regulate();
  }

  onResume(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    while (this.waiting.size > 0 && !this.pauser.isPaused()) super.onItem(this.waiting.shift());
    this.isLooping = false;
    if (!this.pauser.isPaused()) this.connect();
    this.regulate();
  }

  /** The subscriber is still owed the discarded items, so their demand goes back. */
  clearBuffer(): void {
    this.held += this.waiting.size;
    this.waiting.clear();
    this.regulate();
  }

  protected regulate(): void {
    const { ending } = this;
    if (this.isLooping || this.waiting.size > 0 || this.outlet.closed) return;
    this.ending = undefined;
    if (ending === 'completion') super.onCompletion();
    else if (ending) super.onFailure(ending.failure);
    else if (this.connected && !this.pauser.isPaused()) this.letThrough(this.held);
  }

  protected override release(): void {
    dropEnd(this.ending);
    this.pauser.subscriptions.delete(this);
    this.waiting.clear();
  }

  private connect(): void {
    const { source } = this;
    this.source = undefined;
    if (source && !this.outlet.closed) connect(source, this);
  }
}
