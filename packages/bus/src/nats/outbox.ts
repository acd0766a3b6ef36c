import { DEFAULT_BUFFER_LIMIT, describe, overflow, RingBuffer } from '@mutiny-ts/core/base';
import type { TraceHeaders, Work } from '@mutiny-ts/core/base';
import { isRepetition } from '../distinct.js';
import type { DeliveryOptions } from '../topic.js';
import { FORMAT, FORMAT_HEADER, readEvent, TRACE_HEADERS } from './message.js';
import { partitionOf } from './partition-of.js';
import { isOutOfSpace, isRefusal } from './refusals.js';
import type { Store } from './store.js';
import { requireLastEvent } from './stream-kinds.js';

/** The bytes of a message's headers, less the id's own. The server counts them toward its limit. */
const HEADER_BYTES = `NATS/1.0\r\n${FORMAT_HEADER}: ${FORMAT}\r\nNats-Msg-Id: \r\n\r\n`.length;

interface OutgoingMessage {
  readonly id: string;
  readonly bytes: Uint8Array;
  readonly subject: string;
  readonly partitions: number | undefined;
  readonly distinct: DeliveryOptions<unknown>['distinct'];
  readonly trace: TraceHeaders | undefined;
  /** How many of its attempts got no answer. */
  timeouts: number;
  resolve(): void;
  reject(failure: unknown): void;
}

/** The publishes of one topic that the server has not confirmed. They leave in order, `maxInFlight` at a time. */
export class Outbox {
  private readonly subject: string;
  private readonly waiting = new RingBuffer<OutgoingMessage>();
  private readonly inFlight = new Map<OutgoingMessage, Work>();

  /** `onIdle` hears that nothing is left, and of the outage if that is why. */
  constructor(
    private readonly store: Store,
    private readonly topic: string,
    private readonly onIdle: (outage?: Error) => void,
  ) {
    this.subject = store.subjectOf(topic);
  }

  /** Stores `given`, in the partition of `event`'s key. It is encoded now, so a later change to it is not stored. */
  send(
    event: unknown,
    given: unknown,
    options: DeliveryOptions<unknown>,
    trace: TraceHeaders | undefined,
  ): Promise<void> {
    return new Promise((resolve, reject) => {
      try {
        const { store, topic } = this;
        const { distinct, key, partitions } = options;
        requireLastEvent(store.config, topic, options);
        const subject =
          partitions === undefined
            ? this.subject
            : store.partitionSubject(topic, partitions, partitionOf(String(key!(event)), partitions));
        const id = store.client.nats.nuid.next();
        const bytes = this.encode(given, id);
        this.waiting.push({
          id,
          bytes,
          subject,
          partitions,
          distinct,
          trace: this.ifItFits(trace, bytes, id),
          timeouts: 0,
          resolve,
          reject,
        });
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

  /** An event matters more than its trace. */
  private ifItFits(trace: TraceHeaders | undefined, bytes: Uint8Array, id: string): TraceHeaders | undefined {
    if (trace === undefined) return undefined;
    const size = bytes.length + HEADER_BYTES + id.length + JSON.stringify(trace).length;
    return size <= (this.store.connection.info?.max_payload ?? Infinity) ? trace : undefined;
  }

  private proceed(outage?: Error): void {
    const { waiting, inFlight } = this;
    // To tell a repetition, the event before it must have been stored.
    while (waiting.size > 0 && inFlight.size < (waiting.at(0).distinct ? 1 : this.store.settings.maxInFlight)) {
      const outgoing = waiting.shift();
      const delivery = this.store.retrying(() => this.attempt(outgoing));
      inFlight.set(
        outgoing,
        delivery.subscribe().with(
          () => this.onStored(outgoing),
          (failure) => this.onGivenUp(outgoing, failure),
        ),
      );
    }
    if (inFlight.size === 0) this.onIdle(outage);
  }

  private async attempt(outgoing: OutgoingMessage): Promise<void> {
    const { store } = this;
    // Each attempt on a stream that confirms nothing would store the event, and then time out.
    const reason = store.config.no_ack ? await store.diagnose() : undefined;
    if (reason !== undefined) return this.refuse(outgoing, reason);
    try {
      const opening = store.openings.of(this.topic);
      if (opening) await opening;
      await store.partitionCounts.agree(this.topic, outgoing.partitions);
      await (outgoing.distinct ? this.postIfNew(outgoing) : this.post(outgoing));
    } catch (failure) {
      if (isOutOfSpace(store.client, failure))
        return this.refuse(outgoing, `${describe(failure)}. Free space on the server`, failure);
      // The retries go on meanwhile, so that in an outage the question costs them no time.
      if (store.mayPass(failure)) void store.diagnose().then((found) => found && this.refuse(outgoing, found, failure));
      throw failure;
    }
  }

  /** Every attempt has the same id, so the server stores the event once. */
  private async post(outgoing: OutgoingMessage): Promise<void> {
    // It may have been abandoned while its attempt waited for an answer.
    if (!this.inFlight.has(outgoing)) return;
    const { store } = this;
    const { id, bytes, subject } = outgoing;
    const headers = store.client.nats.headers();
    headers.set(FORMAT_HEADER, FORMAT);
    for (const name of TRACE_HEADERS) if (outgoing.trace?.[name]) headers.set(name, outgoing.trace[name]);
    store.bytesInFlight += bytes.length;
    try {
      await store.js.publish(subject, bytes, { msgID: id, headers, timeout: store.publishTimeout(outgoing.timeouts) });
    } catch (failure) {
      if (failure instanceof store.client.nats.TimeoutError) outgoing.timeouts++;
      throw failure;
    } finally {
      store.bytesInFlight -= bytes.length;
    }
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

  /** Ends the attempts at a message that the stream will not take. */
  private refuse(outgoing: OutgoingMessage, reason: string, cause?: unknown): void {
    const delivery = this.inFlight.get(outgoing);
    if (delivery === undefined) return;
    delivery.cancel();
    this.inFlight.delete(outgoing);
    outgoing.reject(new Error(`bus.publish(${describe(this.topic)}): ${reason}`, { cause }));
    this.proceed();
  }

  private onGivenUp(outgoing: OutgoingMessage, cause: unknown): void {
    const call = `bus.publish(${describe(this.topic)})`;
    const isRefused = isRefusal(this.store.client, cause) && outgoing.timeouts === 0;
    const what = isRefused
      ? `the stream '${this.store.settings.stream}' did not take the event`
      : 'the server did not confirm the event, which may still be stored';
    // A RangeError is ours, and has its advice already.
    const failure = cause instanceof RangeError ? cause : new Error(`${call}: ${what}: ${describe(cause)}`, { cause });
    this.inFlight.delete(outgoing);
    outgoing.reject(failure);
    if (!this.store.mayPass(cause)) return this.proceed();
    // Each would wait out the same outage in turn.
    this.rejectWaiting(new Error(`${call}: not sent, since an earlier event could not be`, { cause }));
    this.proceed(failure);
  }

  private rejectWaiting(reason: unknown): void {
    while (this.waiting.size > 0) this.waiting.shift().reject(reason);
  }
}
