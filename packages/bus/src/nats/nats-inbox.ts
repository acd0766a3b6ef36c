import { periodically, RingBuffer, Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import type { Consumer, ConsumerMessages, JsMsg } from '@nats-io/jetstream';
import { NO_EVENT, Undeliverable } from '../transport.js';
import type { Inbox, Reader } from '../transport.js';
import type { Cursor } from './cursor.js';
import { readEvent } from './message.js';
import type { Store } from './store.js';

const LARGEST_BATCH = 512;
/** A batch that takes longer than this to handle was too large: other members of a group could have had some of it. */
const BATCH_MILLIS = 50;
/** How long the server holds a fetch that it has nothing for. A dead server is noticed about as soon. */
const FETCH_MILLIS = 4_000;
const POLL_MILLIS = 20;

/** One subscriber's events. A batch is fetched only when it asks for an event and has none left. */
export class NatsInbox<T> implements Inbox<T> {
  readonly ready: Promise<void>;
  readonly dropped = 0;
  private readonly stopped = new AbortController();
  private readonly messages = new RingBuffer<JsMsg>();
  /** The message whose handler is running. */
  private current: JsMsg | undefined = undefined;
  private consumer: Consumer | undefined = undefined;
  private batch: ConsumerMessages | undefined = undefined;
  private batchSize = 1;
  private batchStart = 0;
  private fetching = true;
  private wantsMessage = false;
  private heartbeat: Work | undefined = undefined;
  /** The last sequence number to deliver, once the bus is closing. */
  private last = Infinity;

  /** `onGone` gets the clean-up that closing the connection should wait for. */
  constructor(
    private readonly store: Store,
    private readonly subject: string,
    private readonly cursor: Cursor,
    private readonly bufferSize: number,
    private readonly reader: Reader,
    private readonly onGone: (cleanUp: Promise<unknown>) => void,
  ) {
    this.ready = store
      .retrying(() => this.connect())
      .toPromise({ signal: this.stopped.signal })
      .then(
        () => this.onFetched(),
        (failure) => (this.isStopped ? undefined : Promise.reject(failure)),
      );
    this.ready.catch((failure) => reader.fail(failure));
  }

  take(): T | Undeliverable | typeof NO_EVENT {
    if (this.messages.size > 0 && !this.isStopped) {
      const message = (this.current = this.messages.shift());
      this.wantsMessage = false;
      try {
        return readEvent(this.store.settings.codec, message.headers, message.data) as T;
      } catch (failure) {
        return new Undeliverable(message.data, failure, 0);
      }
    }
    this.wantsMessage = true;
    if (!this.fetching) void this.fetch();
    return NO_EVENT;
  }

  done(isSettled: boolean): void {
    if (this.current) this.answer(this.current, isSettled ? 'ack' : 'nak');
    this.current = undefined;
    if (this.isStopped) this.stopClaiming();
  }

  leave(): void {
    if (this.isStopped) return;
    this.stopped.abort();
    this.batch?.stop();
    while (this.messages.size > 0) this.answer(this.messages.shift(), 'nak');
    if (this.current === undefined) this.stopClaiming();
    this.onGone(this.disconnect());
  }

  /** Ends the reader once it has had what is stored now. */
  async drain(): Promise<void> {
    const { store } = this;
    const ask = <R>(question: () => Promise<R>): Promise<R> =>
      store.retrying(question).toPromise({ signal: this.stopped.signal });
    const pause = Uni.createFrom().voidItem().onItem().delayIt().onExecutor(Schedulers.timer).by(POLL_MILLIS);
    try {
      await this.ready;
      this.last = (await ask(() => store.lastMessage(this.subject)))?.seq ?? 0;
      const hasPassed = async (): Promise<boolean> => {
        // A failure and not a "no", so that an outage ends the wait after `retryFor`.
        if (this.consumer === undefined) throw new Error('bus.close(): a subscriber cannot reach the NATS server');
        return this.cursor.hasPassed(this.last, this.consumer);
      };
      // Idle is asked again, since a message may arrive with the answer.
      while (!this.isStopped && !(this.isIdle && (await ask(hasPassed)) && this.isIdle)) await pause;
    } catch (failure) {
      if (!this.isStopped) throw failure;
    }
    if (this.isStopped) return;
    this.leave();
    this.reader.end();
  }

  private get isStopped(): boolean {
    return this.stopped.signal.aborted;
  }

  /** Whether it has nothing left to do before the bus may close. */
  private get isIdle(): boolean {
    return this.current === undefined && (this.messages.size === 0 || this.messages.at(0).seq > this.last);
  }

  private async connect(): Promise<Consumer> {
    const consumer = (this.consumer ??= await this.cursor.connect());
    const { ackWait } = this.cursor;
    if (this.isStopped) await this.disconnect();
    else if (ackWait && this.heartbeat === undefined) {
      this.heartbeat = periodically(() => this.claim(), ackWait / 3, ackWait / 3, Schedulers.timer);
      this.store.heartbeats.add(this.heartbeat);
    }
    return consumer;
  }

  private async disconnect(): Promise<void> {
    const { consumer } = this;
    this.consumer = undefined;
    // If the server cannot be told, it removes the consumer by itself after a while.
    if (consumer) await this.cursor.dispose(consumer).catch(() => {});
  }

  /** Outlasts any outage. Only a refusal, or a connection that is closed for good, fails the reader. */
  private async fetch(): Promise<void> {
    if (this.isStopped) return;
    this.fetching = true;
    try {
      await this.store.retrying(() => this.fetchOnce(), Infinity).toPromise({ signal: this.stopped.signal });
      this.onFetched();
    } catch (failure) {
      if (!this.isStopped) this.reader.fail(failure);
    }
  }

  private async fetchOnce(): Promise<void> {
    const consumer = await this.connect();
    if (this.isStopped || this.messages.size > 0) return;
    const wasQuick = Date.now() - this.batchStart < BATCH_MILLIS;
    this.batchSize = wasQuick
      ? Math.min(this.batchSize * 2, this.bufferSize, LARGEST_BATCH)
      : Math.ceil(this.batchSize / 8);
    this.batchStart = Date.now();
    // The client's ordered consumer waits for ever if the server that hosted it has died.
    const watchdog = Schedulers.timer.schedule(() => this.batch?.stop(new Error('No answer')), FETCH_MILLIS + 1_000);
    try {
      this.batch = await consumer.fetch({ max_messages: this.batchSize, expires: FETCH_MILLIS });
      if (this.isStopped) this.batch.stop();
      for await (const message of this.batch) this.receive(message);
    } catch (cause) {
      void this.disconnect();
      // Whatever broke this fetch, a new consumer decides whether it is final.
      throw new Error('A fetch from NATS failed', { cause });
    } finally {
      watchdog.cancel();
    }
  }

  private receive(message: JsMsg): void {
    // The cursor moves first: if retention has discarded the last event, only a later one shows that it is passed.
    if (!this.cursor.advance(message)) return;
    if (this.isStopped || message.seq > this.last) return this.answer(message, 'nak');
    this.messages.push(message);
    this.reader.wake();
  }

  private onFetched(): void {
    this.fetching = false;
    if (this.wantsMessage && this.messages.size === 0) void this.fetch();
  }

  /** Keeps the server from handing this member's events to another, however long its handler takes. */
  private claim(): void {
    if (this.current) this.answer(this.current, 'working');
    for (let i = 0; i < this.messages.size; i++) this.answer(this.messages.at(i), 'working');
  }

  private stopClaiming(): void {
    if (this.heartbeat === undefined) return;
    this.heartbeat.cancel();
    this.store.heartbeats.delete(this.heartbeat);
  }

  /** If an answer is lost, or the connection is gone, the server delivers the event again. */
  private answer(message: JsMsg, answer: 'ack' | 'nak' | 'working'): void {
    const { connection } = this.store;
    if (this.cursor.ackWait === undefined) return;
    if (connection.isClosed()) this.stopClaiming();
    else message[answer]();
  }
}
