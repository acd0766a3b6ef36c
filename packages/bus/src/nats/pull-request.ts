import { Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Msg, Subscription } from '@nats-io/transport-node';
import { Delivery } from './delivery.js';
import type { Store } from './store.js';

/** How long the server holds a pull that it has nothing for. One that it has lost is noticed about as soon. */
export const PULL_MILLIS = 4_000;
const GRACE_MILLIS = 1_000;
/** Far below the 64 MB that a server keeps for a client before it cuts it off as slow. */
export const PULL_BYTES = 4 * 2 ** 20;
/** The server counts a message's subjects too. */
const ENVELOPE_BYTES = 8_192;

/** The status with which the server ended a pull before its time. */
export class PullRefusal extends Error {
  override readonly name = 'PullRefusal';

  get isDeletion(): boolean {
    return /deleted/i.test(this.message);
  }

  /** Whether a consumer's limits are the cause, and not a restart or a change of leader. */
  get isLimit(): boolean {
    return /exceed|bad request/i.test(this.message);
  }
}

/**
 * One request for a batch of messages. The client's own `fetch` cannot bound both messages and bytes, drops what is on its way
 * when it is stopped, and takes a slow link for a dead server.
 */
export class PullRequest {
  /** Resolves when nothing more will come, and rejects if the consumer has to be looked at. */
  readonly ended: Promise<void>;
  private readonly subscription: Subscription;
  private resolve!: () => void;
  private reject!: (failure: unknown) => void;
  private watchdog: Work;
  private received = 0;
  private bytesLeft: number;
  private isOver = false;

  constructor(
    private readonly store: Store,
    { name, config }: ConsumerInfo,
    private readonly batch: number,
    millis: number,
    private readonly onDelivery: (delivery: Delivery) => void,
  ) {
    const { client, connection, js, settings } = store;
    const bytes = Math.max(PULL_BYTES, (connection.info?.max_payload ?? 0) + ENVELOPE_BYTES);
    // An operator may have set limits on the consumer, and a pull past them is refused.
    this.batch = Math.min(batch, config.max_batch || Infinity);
    this.bytesLeft = Math.min(bytes, config.max_bytes || Infinity);
    const expires = Math.min(client.nats.nanos(millis), config.max_expires || Infinity);
    // The options are not in the client's types, and a user's permissions may allow only their prefix.
    const reply = client.nats.createInbox((connection as { options?: { inboxPrefix?: string } }).options?.inboxPrefix);
    this.ended = new Promise((resolve, reject) => ((this.resolve = resolve), (this.reject = reject)));
    this.subscription = connection.subscribe(reply, {
      callback: (failure, message) => (failure ? this.end(failure) : this.receive(message)),
    });
    const request = JSON.stringify({ batch: this.batch, max_bytes: this.bytesLeft, expires });
    connection.publish(`${js.apiPrefix}.CONSUMER.MSG.NEXT.${settings.stream}.${name}`, request, { reply });
    this.watchdog = this.watch();
  }

  /**
   * Asks for no more. What is on its way still arrives. A message that the server is routing at that instant is dropped, and comes
   * again after `ack_wait`, so this is for leaving, and not for every day.
   */
  finish(): Promise<void> {
    const end = (): void => this.end();
    if (!this.isOver && !this.subscription.isDraining()) this.subscription.drain().then(end, end);
    return this.ended.catch(() => {});
  }

  end(failure?: unknown): void {
    if (this.isOver) return;
    this.isOver = true;
    this.watchdog.cancel();
    this.subscription.unsubscribe();
    if (failure === undefined) this.resolve();
    else this.reject(failure);
  }

  private receive(message: Msg): void {
    if (this.isOver) return;
    if (!message.reply) return this.onStatus(message.headers?.code ?? 0, message.headers?.description ?? '');
    this.received++;
    // The client counts as the server does, in a method that its types leave out.
    this.bytesLeft -= (message as Msg & { size(): number }).size();
    this.onDelivery(new Delivery(message));
    if (this.received === this.batch || this.bytesLeft <= 0) this.end();
  }

  private onStatus(code: number, description: string): void {
    const isFull = this.received > 0 && /exceeds maxbytes|batch completed/i.test(description);
    this.end(code === 408 || isFull ? undefined : new PullRefusal(`${code} ${description || 'No Responders'}`));
  }

  /** The answer to a ping comes behind all that the server has sent, so however slow the link, silence until then is a loss. */
  private watch(): Work {
    return Schedulers.timer.schedule(() => {
      const { received } = this;
      const judge = (): void => {
        if (this.received === received) this.end(new Error('The NATS server did not answer a fetch'));
        else if (!this.isOver) this.watchdog = this.watch();
      };
      this.store.connection.flush().then(judge, (failure) => this.end(failure));
    }, PULL_MILLIS + GRACE_MILLIS);
  }
}
