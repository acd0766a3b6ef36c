import type { Consumer, JsMsg } from '@nats-io/jetstream';
import type { DeliveryOptions } from '../topic.js';
import type { Store } from './store.js';

/** A subscriber's position in the stream, and who keeps it. */
export interface Cursor {
  /** Whether the server waits for an acknowledgement of each message, and for how many milliseconds. */
  readonly ackWait: number | undefined;
  /** Gives a consumer at this position. After a fault it is called again. */
  connect(): Promise<Consumer>;
  /** Notes a message that has arrived. Returns false if this subscriber has had it already. */
  advance(message: JsMsg): boolean;
  /** Whether every message up to `sequence` has been delivered. */
  hasPassed(sequence: number, consumer: Consumer): Promise<boolean>;
  /** Removes what the server keeps for a consumer that is done with, if it is not to last. */
  dispose(consumer: Consumer): Promise<unknown>;
}

/** A group's position is a durable consumer, so it outlasts the group's processes. */
export class GroupCursor implements Cursor {
  ackWait: number;

  constructor(
    private readonly store: Store,
    private readonly subject: string,
    private readonly name: string,
    private readonly options: DeliveryOptions<never>,
  ) {
    this.ackWait = store.settings.redeliverAfter;
  }

  async connect(): Promise<Consumer> {
    const { client, js, manager, settings } = this.store;
    const { AckPolicy, DeliverPolicy, JetStreamApiCodes } = client.jetStream;
    // The server cannot keep order by key, but it can keep it for all: by handing out one event at a time.
    const pending = this.options.key ? 1 : -1;
    let info = await manager.consumers.info(settings.stream, this.name).catch((failure: { code?: unknown }) => {
      if (failure.code !== JetStreamApiCodes.ConsumerNotFound) throw failure;
      return manager.consumers.add(settings.stream, {
        durable_name: this.name,
        filter_subject: this.subject,
        deliver_policy: this.options.retain ? DeliverPolicy.LastPerSubject : DeliverPolicy.New,
        ack_policy: AckPolicy.Explicit,
        ack_wait: client.nats.nanos(settings.redeliverAfter),
        max_ack_pending: pending,
      });
    });
    if (pending === 1 && info.config.max_ack_pending !== 1) {
      info = await manager.consumers.update(settings.stream, this.name, { max_ack_pending: 1 });
    }
    this.ackWait = client.nats.millis(info.config.ack_wait!);
    return js.consumers.getConsumerFromInfo(info);
  }

  advance(): boolean {
    return true;
  }

  async hasPassed(sequence: number, consumer: Consumer): Promise<boolean> {
    const { delivered, num_pending: undelivered } = await consumer.info();
    return delivered.stream_seq >= sequence || undelivered === 0;
  }

  async dispose(): Promise<void> {}
}

/** A lone subscriber keeps its own position, and reads from it through the client's ordered consumer, which mends gaps. */
export class OwnCursor implements Cursor {
  readonly ackWait = undefined;
  /** The sequence number of the last message that needs no delivering. */
  private position: number | undefined = undefined;

  constructor(
    private readonly store: Store,
    private readonly subject: string,
    private readonly retains: boolean,
  ) {}

  async connect(): Promise<Consumer> {
    const { client, js, settings } = this.store;
    if (this.position === undefined) {
      const last = await this.store.lastMessage(this.subject);
      this.position = last === null ? 0 : last.seq - (this.retains ? 1 : 0);
    }
    return js.consumers.get(settings.stream, {
      filter_subjects: this.subject,
      deliver_policy: client.jetStream.DeliverPolicy.StartSequence,
      opt_start_seq: this.position + 1,
    });
  }

  advance({ seq }: JsMsg): boolean {
    if (seq <= this.position!) return false;
    this.position = seq;
    return true;
  }

  async hasPassed(sequence: number): Promise<boolean> {
    if (this.position! >= sequence) return true;
    // Retention may have discarded what was being waited for.
    return (await this.store.lastMessage(this.subject)) === null;
  }

  dispose(consumer: Consumer): Promise<unknown> {
    return consumer.delete();
  }
}
