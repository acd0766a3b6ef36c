import { DEFAULT_BUFFER_LIMIT, describe, overflow, RingBuffer } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import { isRepetition } from '../distinct.js';
import type { TopicOptions } from '../topic.js';
import { FORMAT, FORMAT_HEADER, readEvent } from './message.js';
import type { Store } from './store.js';

/** The bytes of a message's headers, less the id's own. The server counts them toward its limit. */
const HEADER_BYTES = `NATS/1.0\r\n${FORMAT_HEADER}: ${FORMAT}\r\nNats-Msg-Id: \r\n\r\n`.length;

interface OutgoingMessage {
  readonly id: string;
  readonly bytes: Uint8Array;
  readonly distinct: TopicOptions<unknown>['distinct'];
  resolve(): void;
  reject(failure: unknown): void;
}

/** The publishes of one topic that the server has not confirmed. They leave in order, `maxInFlight` at a time. */
export class Outbox {
  private readonly subject: string;
  private readonly waiting = new RingBuffer<OutgoingMessage>();
  private readonly inFlight = new Map<OutgoingMessage, Work>();

  /** `onIdle` hears that nothing is left. */
  constructor(
    private readonly store: Store,
    private readonly topic: string,
    private readonly onIdle: () => void,
  ) {
    this.subject = store.subjectOf(topic);
  }

  /** The event is encoded now, so a later change to it is not stored. */
  send(event: unknown, distinct: OutgoingMessage['distinct']): Promise<void> {
    return new Promise((resolve, reject) => {
      try {
        const id = this.store.client.nats.nuid.next();
        this.waiting.push({ id, bytes: this.encode(event, id), distinct, resolve, reject });
      } finally {
        this.proceed();
      }
    });
  }

  abandon(reason: unknown): void {
    this.rejectWaiting(reason);
    for (const [outgoing, work] of this.inFlight) {
      work.cancel();
      outgoing.reject(reason);
    }
    this.inFlight.clear();
    this.onIdle();
  }

  private encode(event: unknown, id: string): Uint8Array {
    const call = (): string => `bus.publish(${describe(this.topic)})`;
    if (this.waiting.size >= DEFAULT_BUFFER_LIMIT) throw overflow(call(), DEFAULT_BUFFER_LIMIT, 'Await each publish');
    const bytes = this.store.settings.codec.encode(event);
    if (!ArrayBuffer.isView(bytes))
      throw new TypeError(`${call()}: codec.encode must return a Uint8Array; got ${describe(bytes)}`);
    const size = bytes.length + HEADER_BYTES + id.length;
    const limit = this.store.connection.info?.max_payload ?? Infinity;
    if (size <= limit) return bytes;
    throw new RangeError(
      `${call()}: the message has ${size} bytes, ${bytes.length} of them the event's, and the server takes ${limit}. ` +
        "Publish a reference to the data, or raise the server's max_payload",
    );
  }

  private proceed(): void {
    const { waiting, inFlight } = this;
    // To tell a repetition, the event before it must have been stored.
    while (waiting.size > 0 && inFlight.size < (waiting.at(0).distinct ? 1 : this.store.settings.maxInFlight)) {
      const outgoing = waiting.shift();
      const delivery = this.store.retrying(() => (outgoing.distinct ? this.postIfNew(outgoing) : this.post(outgoing)));
      inFlight.set(
        outgoing,
        delivery.subscribe().with(
          () => this.onStored(outgoing),
          (failure) => this.onGivenUp(outgoing, failure),
        ),
      );
    }
    if (inFlight.size === 0) this.onIdle();
  }

  /** Every attempt has the same id, so the server stores the event once. */
  private async post({ id, bytes }: OutgoingMessage): Promise<void> {
    const headers = this.store.client.nats.headers();
    headers.set(FORMAT_HEADER, FORMAT);
    await this.store.js.publish(this.subject, bytes, { msgID: id, headers });
  }

  /** Compares with the stored event, which another process may have published. */
  private async postIfNew(outgoing: OutgoingMessage): Promise<void> {
    const { codec } = this.store.settings;
    const last = await this.store.lastMessage(this.subject);
    let previous: unknown;
    try {
      previous = last && readEvent(codec, last.header, last.data);
    } catch {
      // What cannot be read is no repetition. Its subscribers report it.
      return this.post(outgoing);
    }
    let isRepeated: boolean;
    try {
      isRepeated = last !== null && isRepetition(outgoing.distinct, previous, codec.decode(outgoing.bytes));
    } catch (thrown) {
      // The user's own mistake must not be retried as if it were the network's.
      return outgoing.reject(thrown);
    }
    if (!isRepeated) await this.post(outgoing);
  }

  private onStored(outgoing: OutgoingMessage): void {
    this.inFlight.delete(outgoing);
    outgoing.resolve();
    this.proceed();
  }

  private onGivenUp(outgoing: OutgoingMessage, cause: unknown): void {
    const call = `bus.publish(${describe(this.topic)})`;
    this.inFlight.delete(outgoing);
    outgoing.reject(
      new Error(`${call}: the server did not confirm the event, which may still be stored: ${describe(cause)}`, {
        cause,
      }),
    );
    // Each would wait out the same outage in turn.
    if (this.store.mayPass(cause))
      this.rejectWaiting(new Error(`${call}: not sent, since an earlier event could not be`, { cause }));
    this.proceed();
  }

  private rejectWaiting(reason: unknown): void {
    while (this.waiting.size > 0) this.waiting.shift().reject(reason);
  }
}
