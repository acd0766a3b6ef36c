import { describe, Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import type { ConsumerInfo, JetStreamClient, JetStreamManager, StoredMsg, StreamConfig } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { Client } from './client.js';
import { escapeName, subjectPrefix } from './names.js';
import { Openings } from './openings.js';
import { CALL } from './options.js';
import type { NatsSettings } from './options.js';
import { PartitionCounts } from './partition-counts.js';
import { isRefusal } from './refusals.js';
import { whyUnwritable } from './stream-kinds.js';
import { Watchdog } from './watchdog.js';

/** How long one request may take before it is tried again. */
const ATTEMPT_TIMEOUT = 2_000;
/** The slowest link that a publish's first attempt allows for: 100 kB a second. */
const BYTES_PER_MILLI = 100;
/** A cluster's new leader may not know every stream yet, so its word that one is missing is asked for again after this long. */
const SECOND_OPINION_MILLIS = 1_000;

/** One JetStream stream, and the way to make requests of it. */
export class Store {
  readonly js: JetStreamClient;
  /** The timers that claim events. One outlasts its subscription while a cancelled handler runs, but not the bus. */
  readonly heartbeats = new Set<Work>();
  readonly partitionCounts = new PartitionCounts(this);
  readonly openings = new Openings();
  manager!: JetStreamManager;
  /** The stream's settings when they were last read. */
  config!: StreamConfig;
  readonly watchdog: Watchdog;
  /** The bytes of the publishes that are on their way. They share one link, so each waits for those before it. */
  bytesInFlight = 0;
  private prefix: string;
  private diagnosis: Promise<string | undefined> | undefined = undefined;

  private constructor(
    readonly client: Client,
    readonly connection: NatsConnection,
    readonly settings: NatsSettings,
  ) {
    this.js = client.jetStream.jetstream(connection, { timeout: ATTEMPT_TIMEOUT, domain: settings.domain });
    this.watchdog = new Watchdog(connection, settings);
    this.prefix = subjectPrefix(settings.stream);
  }

  static async open(client: Client, connection: NatsConnection, settings: NatsSettings): Promise<Store> {
    const store = new Store(client, connection, settings);
    const { domain, stream } = settings;
    const server: { jetstream?: boolean; domain?: string } = connection.info ?? {};
    try {
      // This one is not retried: a server without JetStream, or without that domain, will not get it by waiting.
      store.manager = await client.jetStream.jetstreamManager(connection, {
        timeout: ATTEMPT_TIMEOUT,
        domain,
        checkAPI: !server.jetstream || (domain !== undefined && domain !== server.domain),
      });
      store.config = await store.retrying(() => store.findOrAddStream());
    } catch (cause) {
      store.watchdog.stop();
      const where = domain === undefined ? '' : ` in the domain '${domain}'`;
      throw new Error(`${CALL}: could not open the stream '${stream}'${where}: ${describe(cause)}`, { cause });
    }
    store.adopt(store.config.subjects ?? []);
    return store;
  }

  subjectOf(topic: string): string {
    return this.prefix + escapeName(topic);
  }

  partitionSubject(topic: string, count: number, index: number): string {
    return `${this.subjectOf(topic)}.${count}.${index}`;
  }

  /** Records a topic's number of partitions if it has none yet, and rejects with a RangeError if it has another. */
  async agreeOnPartitions(topic: string, count: number | undefined): Promise<void> {
    await this.retrying(() => this.partitionCounts.agree(topic, count));
  }

  /** Repeats a request through a restart or a change of leader. It runs on real time, as the server does. */
  retrying<T>(request: () => Promise<T>, millis = this.settings.retryFor): Uni<T> {
    return Uni.createFrom()
      .promise(request)
      .onFailure((failure) => this.shouldRetry(failure))
      .retry()
      .withExecutor(Schedulers.timer)
      .withBackOff(50, 1_000)
      .expireIn(millis);
  }

  /** Whether a failure may go away by itself, as in a restart or an election. */
  mayPass(failure: unknown): boolean {
    return !this.connection.isClosed() && !isRefusal(this.client, failure);
  }

  /**
   * How long a publish that starts now may take. Its allowance grows with each of its attempts that timed out, whose bytes may
   * still fill the link. It is at most half of `retryFor`, so that a message lost in a restart gets another attempt.
   */
  publishTimeout(timeouts: number): number {
    const millis = ATTEMPT_TIMEOUT + (this.bytesInFlight / BYTES_PER_MILLI) * (1 + 2 * timeouts);
    return Math.ceil(Math.min(millis, Math.max(ATTEMPT_TIMEOUT, this.settings.retryFor / 2)));
  }

  /**
   * Reads the stream again, and says why it cannot confirm a publish. To the publish itself, a stream that is gone looks like one
   * that is electing a leader. It never rejects: no answer is no reason.
   */
  diagnose(): Promise<string | undefined> {
    return (this.diagnosis ??= this.examineStream().finally(() => (this.diagnosis = undefined)));
  }

  lastMessage(subject: string): Promise<StoredMsg | null> {
    return this.manager.streams.getMessage(this.settings.stream, { last_by_subj: subject });
  }

  /** The sequence number of the last message that is stored under any of `subjects`, or 0. */
  async lastSequence(subjects: readonly string[]): Promise<number> {
    const messages = await Promise.all(subjects.map((subject) => this.lastMessage(subject)));
    return Math.max(0, ...messages.map((message) => message?.seq ?? 0));
  }

  /** Gives `undefined` where there is no such consumer. */
  findConsumer(name: string): Promise<ConsumerInfo | undefined> {
    return this.manager.consumers.info(this.settings.stream, name).catch((failure: { code?: unknown }) => {
      if (failure.code !== this.client.jetStream.JetStreamApiCodes.ConsumerNotFound) throw failure;
      return undefined;
    });
  }

  private shouldRetry(failure: unknown): boolean {
    if (failure instanceof this.client.nats.TimeoutError) this.watchdog.suspect();
    return this.mayPass(failure);
  }

  private async examineStream(isSure = !this.connection.info?.cluster): Promise<string | undefined> {
    const { stream } = this.settings;
    try {
      this.config = (await this.manager.streams.info(stream)).config;
      return whyUnwritable(this.config, this.prefix);
    } catch (failure) {
      if ((failure as { code?: unknown }).code !== this.client.jetStream.JetStreamApiCodes.StreamNotFound)
        return undefined;
    }
    if (isSure) return `the stream '${stream}' no longer exists. Make it again, as a new natsTransport does`;
    await Uni.createFrom().voidItem().onItem().delayIt().onExecutor(Schedulers.timer).by(SECOND_OPINION_MILLIS);
    return this.examineStream(true);
  }

  private async findOrAddStream(): Promise<StreamConfig> {
    const { stream, replicas, maxAge, maxBytes, maxMessages } = this.settings;
    const { jetStream, nats } = this.client;
    try {
      return (await this.manager.streams.info(stream)).config;
    } catch (failure) {
      if ((failure as { code?: unknown }).code !== jetStream.JetStreamApiCodes.StreamNotFound) throw failure;
    }
    const { config } = await this.manager.streams.add({
      name: stream,
      subjects: [`${this.prefix}>`],
      storage: jetStream.StorageType.File,
      num_replicas: replicas,
      max_age: maxAge === Infinity ? 0 : nats.nanos(maxAge),
      max_bytes: maxBytes === Infinity ? -1 : maxBytes,
      max_msgs: maxMessages === Infinity ? -1 : maxMessages,
    });
    return config;
  }

  /** A stream that somebody else made is used as it is, so topics go under a subject that it has. */
  private adopt(subjects: readonly string[]): void {
    const open = subjects.includes(`${this.prefix}>`)
      ? `${this.prefix}>`
      : subjects.find((subject) => /^[^*]+\.>$/.test(subject));
    if (open !== undefined) return void (this.prefix = open.slice(0, -1));
    throw new RangeError(
      `${CALL}: the stream '${this.settings.stream}' exists, and has no subject that ends in '.>'; it has ${subjects.join(', ')}. ` +
        `Add '${this.prefix}>' to it, or name another stream`,
    );
  }
}
