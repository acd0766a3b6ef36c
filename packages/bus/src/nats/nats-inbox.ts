import { describe, observers, periodically, RingBuffer, Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import type { Status } from '@nats-io/transport-node';
import { wrapIfNeeded } from '../envelope.js';
import type { Envelope } from '../envelope.js';
import { NO_EVENT, Undeliverable } from '../transport.js';
import type { Inbox, QueueSettings, Reader } from '../transport.js';
import { Acknowledgements } from './acknowledgements.js';
import { BatchPace } from './batch-pace.js';
import { onConnectionEvent } from './connection-events.js';
import { ConsumerFeed } from './consumer-feed.js';
import type { FeedListener } from './consumer-feed.js';
import type { Cursor } from './cursor.js';
import { DeathMarks } from './death-marks.js';
import type { Delivery } from './delivery.js';
import { decodeEvent, laterFormat } from './message.js';
import type { Fetched, Pace } from './pace.js';
import { PartitionPace } from './partition-pace.js';
import type { Store } from './store.js';

const POLL_MILLIS = 20;
/** Only a quick reader is given this many messages at once. */
const LONG_QUEUE = 8;
/** How many messages of a later format are remembered, so that each redelivery is not reported again. */
const MOST_REMEMBERED = 10_000;

/** The message that the reader has, or is about to get. */
interface Current {
  readonly fetched: Fetched;
  state: 'counting' | 'counted' | 'taken';
  /** How many workers have died in it, if it has a mark. */
  deaths: number | undefined;
}

/** One subscriber's events. It keeps what its feeds bring, hands it out one at a time, and answers the server for it. */
export class NatsInbox<T> implements Inbox<T>, FeedListener {
  readonly ready: Promise<void>;
  readonly dropped = 0;
  private readonly stopped = new AbortController();
  private readonly waiting = new RingBuffer<Fetched>();
  private readonly acknowledgements = new Acknowledgements();
  private readonly feeds: ConsumerFeed[];
  private readonly pace: Pace;
  private readonly marks: DeathMarks | undefined;
  private readonly reportedFormats = new Set<number>();
  private readonly stopListening: () => void;
  private current: Current | undefined = undefined;
  private heartbeat: Work | undefined = undefined;
  private claimEvery = Infinity;
  /** False until the feeds are connected, and again once a closing bus has had its events. */
  private mayFetch = false;
  private wantsMessage = false;
  private takes = 0;
  private isOutdated = false;

  /** `prepare` comes before any cursor is connected. `onCleanUp` gets work that closing the connection should wait for. */
  constructor(
    private readonly store: Store,
    cursors: readonly Cursor[],
    { bufferSize, group, maxDeliveries }: QueueSettings,
    private readonly reader: Reader,
    private readonly owner: {
      prepare(): Promise<unknown>;
      onCleanUp(cleanUp: Promise<unknown>): void;
      onGone(): void;
    },
  ) {
    this.feeds = cursors.map((cursor) => new ConsumerFeed(store, cursor, this, this.stopped.signal));
    this.pace =
      cursors.length > 1 ? new PartitionPace(this.feeds, this.waiting) : new BatchPace(this.feeds[0], bufferSize);
    this.marks = group === undefined || maxDeliveries === undefined ? undefined : new DeathMarks(store, maxDeliveries);
    this.stopListening = onConnectionEvent(store.connection, (status) => this.onStatus(status));
    this.ready = this.connect().catch((failure) => (this.isStopped ? undefined : Promise.reject(failure)));
    this.ready.catch((failure) => reader.fail(failure));
  }

  take(): T | Envelope<T> | Undeliverable | typeof NO_EVENT {
    this.wantsMessage = false;
    while (this.current === undefined && this.waiting.size > 0) this.select(this.waiting.shift());
    if (this.current?.state === 'counted') return this.handOut(this.current);
    this.wantsMessage = this.current === undefined;
    this.onPulled();
    return NO_EVENT;
  }

  done(isSettled: boolean): void {
    const { current, marks } = this;
    if (current === undefined) return;
    const { fetched, deaths } = current;
    const { feed, delivery } = fetched;
    this.current = undefined;
    if (this.isStopped) this.stopClaiming();
    if (isSettled) {
      // A partition's next event waits for this answer, and a mark must not outlast it.
      const mayWait = this.feeds.length === 1 && deaths === undefined && this.waiting.size >= LONG_QUEUE;
      this.acknowledgements.add(fetched, mayWait);
      if (deaths !== undefined) this.owner.onCleanUp(marks!.remove(fetched).catch(() => {}));
      return;
    }
    // Without a cancel, its dead letter could not be stored, and would fare no better at once.
    const giveBack = async (): Promise<void> =>
      this.isStopped ? feed.giveBack(delivery) : feed.answer(delivery, feed.ackWait);
    feed.onLeft();
    this.owner.onCleanUp(marks ? marks.write(fetched, deaths ?? 0).then(giveBack, giveBack) : giveBack());
  }

  leave(): void {
    if (this.isStopped) return;
    this.stopped.abort();
    this.mayFetch = false;
    this.pace.pause();
    this.stopListening();
    this.acknowledgements.send();
    const finished = this.feeds.map((feed) => Promise.all([feed.finish(), feed.cursor.dispose()]));
    if (this.current?.state === 'counted') this.done(false);
    while (this.waiting.size > 0) {
      const { feed, delivery } = this.waiting.shift();
      this.owner.onCleanUp(feed.giveBack(delivery));
    }
    if (this.current === undefined) this.stopClaiming();
    this.owner.onCleanUp(Promise.all(finished));
    this.owner.onGone();
  }

  /** Ends the reader once it has had what is stored now, and what was fetched with that: to give it back would use up a delivery. */
  async drain(): Promise<void> {
    const { feeds } = this;
    try {
      await this.ready;
      await Promise.all(feeds.map(async (feed) => (feed.last = await this.ask(() => feed.cursor.lastStored()))));
      for (let behind = feeds; behind.length > 0;) {
        await this.untilIdle();
        const passed = await Promise.all(behind.map((feed) => this.ask(() => feed.hasPassed())));
        behind = behind.filter((_, index) => !passed[index]);
        if (behind.length > 0) await this.pause();
      }
      this.mayFetch = false;
      this.pace.pause();
      await Promise.all(feeds.map((feed) => feed.runOutIfLimited()));
      await this.ask(() => Promise.all(feeds.map((feed) => feed.finish())));
      await this.untilIdle();
    } catch (failure) {
      if (!this.isStopped) throw failure;
    }
    if (this.isStopped) return;
    this.leave();
    this.reader.end();
  }

  onDelivery(feed: ConsumerFeed, delivery: Delivery): void {
    if (this.isStopped) return this.owner.onCleanUp(feed.giveBack(delivery));
    const fetched = { feed, delivery };
    if (feed.cursor.isAcknowledged) this.keepClaiming(feed.ackWait / 3);
    this.waiting.push(fetched);
    this.pace.onArrival(fetched);
    this.reader.wake();
  }

  /** A topic may get partitions under a running subscriber, whose events then go elsewhere. */
  onRecheck(): void {
    if (this.isOutdated) return;
    this.owner.prepare().catch((failure) => {
      if (!(failure instanceof RangeError) || this.isOutdated || this.isStopped) return;
      this.isOutdated = true;
      this.report(failure);
    });
  }

  onPulled(): void {
    if (this.mayFetch && this.wantsMessage && this.waiting.size === 0) this.pace.onEmpty();
  }

  report(failure: Error): void {
    this.reader.report(failure, undefined);
  }

  fail(failure: unknown): void {
    this.reader.fail(failure);
  }

  private get isStopped(): boolean {
    return this.stopped.signal.aborted;
  }

  private async connect(): Promise<void> {
    const [first, ...others] = this.feeds;
    await this.owner.prepare();
    await this.ask(() => first.connect());
    // One after another, since a thousand at once would outlast their time limits.
    for (const feed of others) await this.ask(() => feed.connect());
    this.mayFetch = !this.isStopped;
    this.onPulled();
  }

  private ask<R>(question: () => Promise<R>): Promise<R> {
    return this.store.retrying(question).toPromise({ signal: this.stopped.signal });
  }

  private pause(): Promise<unknown> {
    const pause = Uni.createFrom().voidItem().onItem().delayIt().onExecutor(Schedulers.timer).by(POLL_MILLIS);
    return pause.toPromise({ signal: this.stopped.signal });
  }

  /** Waits until the reader has nothing left, or only later events that it does not ask for. */
  private async untilIdle(): Promise<void> {
    const { waiting } = this;
    for (let takes = -1; this.current !== undefined || waiting.size > 0; await this.pause()) {
      const isOwed = (_: unknown, index: number): boolean =>
        waiting.at(index).delivery.sequence <= waiting.at(index).feed.last;
      if (this.current === undefined && takes === this.takes && !Array.from({ length: waiting.size }).some(isOwed))
        return;
      takes = this.takes;
    }
  }

  /** Makes a message the current one, unless it is for a later release. */
  private select(fetched: Fetched): void {
    if (this.mayFetch) this.pace.onTake(fetched);
    const failure = laterFormat(fetched.delivery.format);
    if (failure) return this.leaveForUpgrade(fetched, failure);
    this.current = { fetched, state: 'counted', deaths: undefined };
    if (this.marks?.isNeededFor(fetched)) void this.countDeaths(this.current, this.marks);
  }

  /** It gets no answer, so the server offers it again after each `ack_wait`. */
  private leaveForUpgrade({ feed, delivery }: Fetched, failure: Error): void {
    const { reportedFormats: reported } = this;
    feed.onLeft();
    if (reported.has(delivery.sequence)) return;
    if (reported.size === MOST_REMEMBERED) reported.clear();
    reported.add(delivery.sequence);
    this.reader.report(failure, delivery.bytes);
  }

  private async countDeaths(current: Current, marks: DeathMarks): Promise<void> {
    current.state = 'counting';
    try {
      const deaths = (current.deaths = await this.ask(() => marks.read(current.fetched)));
      // Not cut short by a cancel, so that the mark is taken back after it is written, and not before.
      if (deaths < marks.limit) await this.store.retrying(() => marks.write(current.fetched, deaths + 1));
    } catch (cause) {
      const what = `maxDeliveries cannot count the deaths in an event, which is handled all the same: ${describe(cause)}`;
      if (!this.isStopped) this.report(new Error(what, { cause }));
    }
    current.state = 'counted';
    if (this.isStopped) this.done(false);
    else this.reader.wake();
  }

  private handOut(current: Current): T | Envelope<T> | Undeliverable {
    const { format, bytes } = current.fetched.delivery;
    const { deaths = 0 } = current;
    current.state = 'taken';
    this.takes++;
    let event: T;
    try {
      event = decodeEvent(this.store.settings.codec, format, bytes) as T;
    } catch (failure) {
      return new Undeliverable(bytes, failure, 0);
    }
    if (this.marks === undefined || deaths < this.marks.limit) {
      // Parsing headers is slow, so they are read only for a tracer.
      return wrapIfNeeded(event, event, observers.tracer && current.fetched.delivery.trace);
    }
    const failure = new Error(
      `An event is given up: ${deaths} workers have died in it, and maxDeliveries is ${this.marks.limit}`,
    );
    return new Undeliverable(event, failure, deaths);
  }

  private onStatus(status: Status): void {
    if (status.type === 'reconnect' || status.type === 'close') this.feeds.forEach((feed) => feed.interrupt());
    if (status.type !== 'error' || !(status.error instanceof this.store.client.nats.PermissionViolationError)) return;
    // A pull and an acknowledgement are plain publishes, whose denial the client tells only the connection.
    const { subject, message } = status.error;
    const { stream } = this.store.settings;
    const isOwn = ({ name }: ConsumerFeed): boolean => `${subject}.`.includes(`.${stream}.${name}.`);
    if (!/\.MSG\.NEXT\.|^\$JS\.ACK\./.test(subject) || !this.feeds.some(isOwn)) return;
    this.fail(
      new Error(`A subscriber lacks a permission on NATS. Grant it, and subscribe again: ${message}`, {
        cause: status.error,
      }),
    );
  }

  /** Keeps the server from handing this member's events to another, however long its handler takes. */
  private keepClaiming(every: number): void {
    if (every >= this.claimEvery) return;
    this.stopClaiming();
    this.claimEvery = every;
    this.heartbeat = periodically(() => this.claim(), every, every, Schedulers.timer);
    this.store.heartbeats.add(this.heartbeat);
  }

  private claim(): void {
    const claim = ({ feed, delivery }: Fetched): void => feed.answer(delivery, 'working');
    if (this.store.connection.isClosed()) return this.stopClaiming();
    if (this.current) claim(this.current.fetched);
    for (let i = 0; i < this.waiting.size; i++) claim(this.waiting.at(i));
  }

  private stopClaiming(): void {
    if (this.heartbeat === undefined) return;
    this.heartbeat.cancel();
    this.store.heartbeats.delete(this.heartbeat);
  }
}
