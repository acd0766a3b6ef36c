import { advice, Schedulers } from '@mutiny-ts/core/base';
import type { TraceHeaders } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import { mergeOptions } from '../topic.js';
import type { DeliveryOptions, Topic } from '../topic.js';
import type { BusTransport, Inbox, QueueSettings, Reader, Transport } from '../transport.js';
import { loadClient } from './client.js';
import { connect } from './connect.js';
import { cursorsOf } from './cursors-of.js';
import { NatsInbox } from './nats-inbox.js';
import { toSettings } from './options.js';
import type { NatsOptions } from './options.js';
import { Outbox } from './outbox.js';
import { Store } from './store.js';
import { requireLastEvent } from './stream-kinds.js';

/**
 * Carries a bus's events through NATS JetStream, so that they reach other processes and outlast a restart. Delivery is at
 * least once. It serves one bus, whose `close` closes it. It rejects if the NATS client is not installed, or the server
 * cannot be reached.
 *
 * @example
 * const bus = new EventBus({ transport: await natsTransport({ servers: 'localhost:4222', stream: 'shop' }) });
 */
export async function natsTransport(options: NatsOptions): Promise<BusTransport> {
  const settings = toSettings(options);
  const client = await loadClient();
  const connection = settings.connection ?? (await connect(client, settings.connectOptions));
  try {
    return new NatsTransport(await Store.open(client, connection, settings));
  } catch (failure) {
    if (connection !== settings.connection) await connection.close();
    throw failure;
  }
}

/** How long closing waits for the server to take the last acknowledgements. */
const FAREWELL_MILLIS = 1_000;

class NatsTransport implements Transport {
  readonly kind = 'transport';
  readonly isRemote = true;
  private readonly options = new Map<string, DeliveryOptions<never>>();
  private readonly outboxes = new Map<string, Outbox>();
  private readonly inboxes = new Set<NatsInbox<unknown>>();
  private readonly cleanUps = new Set<Promise<unknown>>();
  private onAllSent: ((outage?: Error) => void) | undefined = undefined;

  constructor(private readonly store: Store) {}

  publish<T>(topic: Topic<T>, event: T, given: unknown, trace: TraceHeaders | undefined): Promise<void> {
    const { name } = topic;
    let outbox = this.outboxes.get(name);
    if (outbox === undefined)
      this.outboxes.set(name, (outbox = new Outbox(this.store, name, (outage) => this.onIdle(name, outage))));
    return outbox.send(event, given, this.optionsOf(topic) as DeliveryOptions<unknown>, trace);
  }

  /** Its queue is the stream, on the server. */
  queued(): number {
    return 0;
  }

  open<T>(topic: Topic<T>, settings: QueueSettings, reader: Reader): Inbox<T> {
    const { onOverflow, group, call } = settings;
    if (onOverflow !== 'wait') {
      const expected = "'wait' on NATS, where the stream is the queue and its retention drops old events";
      throw new RangeError(advice(onOverflow, expected, call, 'onOverflow'));
    }
    const { store } = this;
    const options = this.optionsOf(topic);
    // Only a publisher needs the last event for `distinct`.
    requireLastEvent(store.config, topic.name, { ...options, distinct: undefined });
    const cursors = cursorsOf(store, topic.name, options, group, (failure) => reader.report(failure, undefined));
    const inbox: NatsInbox<T> = new NatsInbox<T>(store, cursors, settings, reader, {
      prepare: () => store.agreeOnPartitions(topic.name, options.partitions),
      onCleanUp: (cleanUp) => {
        this.cleanUps.add(cleanUp);
        void cleanUp.then(() => this.cleanUps.delete(cleanUp));
      },
      onGone: () => this.inboxes.delete(inbox),
    });
    this.inboxes.add(inbox);
    store.openings.add(topic.name, inbox.ready);
    return inbox;
  }

  async drain(): Promise<void> {
    const outage =
      this.outboxes.size > 0 && (await new Promise<Error | undefined>((resolve) => (this.onAllSent = resolve)));
    // The subscribers would wait out the same outage a second time.
    if (outage && this.inboxes.size > 0) {
      const message =
        "bus.close(): the NATS server was out of reach for retryFor, so the subscribers' events stay stored";
      throw new Error(message, { cause: outage });
    }
    await Promise.all([...this.inboxes].map((inbox) => inbox.drain()));
  }

  async shutDown(reason: unknown): Promise<void> {
    const { connection, settings } = this.store;
    for (const outbox of this.outboxes.values()) outbox.abandon(reason);
    for (const heartbeat of this.store.heartbeats) heartbeat.cancel();
    this.store.watchdog.stop();
    // The readers leave right after this call, and their last answers are to be sent too.
    await undefined;
    const farewell = Uni.createFrom().promise(() => this.finishCleanUps());
    // What does not arrive is delivered again, so a failure here loses nothing.
    await farewell.ifNoItem().after(FAREWELL_MILLIS).on(Schedulers.timer).fail().onFailure().recoverWithNull();
    if (connection !== settings.connection) await connection.close();
  }

  /** One may start another, as when a withdrawn fetch still brings an event to give back. */
  private async finishCleanUps(): Promise<void> {
    while (this.cleanUps.size > 0) await Promise.all(this.cleanUps);
    await this.store.connection.flush();
  }

  /** Only topics that have options are remembered, so that plain ones made on the fly do not add up. */
  private optionsOf<T>({ name, options }: Topic<T>): DeliveryOptions<never> {
    const merged = mergeOptions<never>(this.options.get(name) ?? {}, options);
    if (merged.distinct || merged.retain || merged.key) this.options.set(name, merged);
    return merged;
  }

  private onIdle(topic: string, outage: Error | undefined): void {
    this.outboxes.delete(topic);
    if (this.outboxes.size === 0) this.onAllSent?.(outage);
  }
}
