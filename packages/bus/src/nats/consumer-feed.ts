import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Cursor } from './cursor.js';
import type { Answer, Delivery } from './delivery.js';
import { PULL_MILLIS, PullRefusal, PullRequest } from './pull-request.js';
import type { Store } from './store.js';

/** The server tells nobody that a consumer was edited, so it is looked at again before a pull after this long. */
const RECHECK_MILLIS = 3_500;

/** What a feed tells its inbox. */
export interface FeedListener {
  onDelivery(feed: ConsumerFeed, delivery: Delivery): void;
  /** The pull has ended, and another may follow. */
  onPulled(): void;
  /** The consumer has been looked at again. */
  onRecheck(): void;
  report(failure: Error): void;
  fail(failure: unknown): void;
}

/** Brings the messages of one consumer, one pull at a time, through any outage. */
export class ConsumerFeed {
  isPulling = false;
  /** How many milliseconds the server waits for an acknowledgement. */
  ackWait = Infinity;
  /** The last sequence number to wait for, once the bus is closing. */
  last = Infinity;
  /** The last message that this member gave back although it could have handled it. */
  private givenBack = 0;
  /** Whether it hands out one event at a time, and this member has had to leave that one. */
  isHeldUp = false;
  private info: ConsumerInfo | undefined = undefined;
  private checkedAt = -Infinity;
  private wasDeleted = false;
  private refusal: string | undefined = undefined;
  private pull: PullRequest | undefined = undefined;
  private isWanted = false;
  private newest = 0;
  private sweep: Promise<unknown> | undefined = undefined;

  constructor(
    private readonly store: Store,
    readonly cursor: Cursor,
    private readonly listener: FeedListener,
    private readonly stopped: AbortSignal,
  ) {}

  get name(): string | undefined {
    return this.info?.name;
  }

  /** How often the server hands a message out before it drops it. */
  get deliveryLimit(): number {
    const limit = this.info!.config.max_deliver ?? -1;
    return limit > 0 ? limit : Infinity;
  }

  get mayPull(): boolean {
    return !this.isPulling && this.newest <= this.last;
  }

  async connect(): Promise<ConsumerInfo> {
    this.info = await this.cursor.connect(this.wasDeleted);
    const { client, settings } = this.store;
    // Each `backoff` of an operator's takes the place of `ack_wait` in turn.
    const { ack_wait: wait, backoff = [] } = this.info.config;
    this.ackWait = wait ? client.nats.millis(Math.min(wait, ...backoff)) : settings.redeliverAfter;
    this.checkedAt = Date.now();
    this.wasDeleted = false;
    if (this.stopped.aborted) await this.cursor.dispose();
    return this.info;
  }

  /** Only a refusal, or a connection that is closed for good, fails the listener. */
  request(batch: number, millis = PULL_MILLIS): void {
    this.isPulling = this.isWanted = true;
    this.store
      .retrying(() => this.pullOnce(batch, millis), Infinity)
      .toPromise({ signal: this.stopped })
      .then(
        () => ((this.isPulling = false), this.listener.onPulled()),
        (failure) => this.stopped.aborted || this.listener.fail(failure),
      );
  }

  /** Withdraws the pull. Resolves once what was on its way has arrived. */
  async finish(): Promise<void> {
    this.isWanted = false;
    await this.pull?.finish();
  }

  /**
   * Where an operator has limited deliveries, waits for the pull to end by itself. To withdraw it may drop a message that the server is
   * routing, and that could be its last delivery.
   */
  async runOutIfLimited(): Promise<void> {
    if (this.deliveryLimit === Infinity) return;
    this.isWanted = false;
    await this.pull?.ended.catch(() => {});
  }

  /** Gives up a pull that the server no longer knows. */
  interrupt(): void {
    this.checkedAt = -Infinity;
    this.pull?.end();
  }

  async hasPassed(): Promise<boolean> {
    return this.isHeldUp || this.newest > this.last || this.cursor.hasPassed(this.last, this.givenBack);
  }

  /** If an answer is lost, or the connection is gone, the server delivers the event again. */
  answer(delivery: Delivery, answer: Answer): void {
    if (!this.cursor.isAcknowledged || this.store.connection.isClosed()) return;
    delivery.answer(answer);
    if (answer === 'ack' || answer === 'working' || delivery.count < this.deliveryLimit) return;
    const what = `The event at sequence ${delivery.sequence} was not handled, and will not come again`;
    this.listener.report(
      new Error(`${what}: the consumer '${this.name}' has a max_deliver of ${this.deliveryLimit}. Raise it`),
    );
  }

  /**
   * Lets a message come again at once. Server 2.9 keeps it for a whole `ack_wait` if it finds only a withdrawn pull for it, and
   * drops such pulls when it is asked about the consumer. So that comes first.
   */
  async giveBack(delivery: Delivery): Promise<void> {
    if (!this.cursor.isAcknowledged) return;
    const { manager, settings } = this.store;
    this.givenBack = Math.max(this.givenBack, delivery.sequence);
    await (this.sweep ??= this.finish()
      .then(() => manager.consumers.info(settings.stream, this.name!))
      .catch(() => {})
      .finally(() => (this.sweep = undefined)));
    this.answer(delivery, 'nak');
  }

  /** Notes that a message stays unhandled, so that closing does not wait for those behind it. */
  onLeft(): void {
    this.isHeldUp = this.info!.config.max_ack_pending === 1;
  }

  private async pullOnce(batch: number, millis: number): Promise<void> {
    const isDue = Date.now() - this.checkedAt >= RECHECK_MILLIS;
    const info = isDue ? await this.connect() : this.info!;
    if (!this.isWanted) return;
    if (isDue) this.listener.onRecheck();
    try {
      this.pull = new PullRequest(this.store, info, batch, millis, (delivery) => this.receive(delivery));
      await this.pull.ended;
      this.refusal = undefined;
    } catch (cause) {
      this.checkedAt = -Infinity;
      if (cause instanceof PullRefusal) this.onRefusal(cause);
      // Whatever broke this pull, the next look at the consumer decides whether it is final.
      throw new Error(`A fetch from NATS failed: ${(cause as Error).message}`, { cause });
    }
  }

  /** A limit may have been set since the last look, so it is reported only when the next pull meets it too. */
  private onRefusal(cause: PullRefusal): void {
    this.wasDeleted ||= cause.isDeletion;
    if (!cause.isLimit || this.refusal === 'reported') return;
    if (this.refusal !== cause.message) return void (this.refusal = cause.message);
    this.refusal = 'reported';
    this.listener.report(
      new Error(`The consumer '${this.name}' refuses a fetch: ${cause.message}. Raise that limit`, { cause }),
    );
  }

  private receive(delivery: Delivery): void {
    if (!this.cursor.advance(delivery)) return this.interrupt();
    this.newest = delivery.sequence;
    this.isHeldUp = false;
    this.listener.onDelivery(this, delivery);
  }
}
