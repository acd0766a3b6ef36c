import { Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import type { JetStreamClient, JetStreamManager, StoredMsg } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { Client } from './client.js';
import { escapeName, subjectPrefix } from './names.js';
import { CALL } from './options.js';
import type { NatsSettings } from './options.js';
import { PartitionCounts } from './partition-counts.js';

/** How long one request may take before it is tried again. */
const ATTEMPT_TIMEOUT = 2_000;

/** One JetStream stream, and the way to make requests of it. */
export class Store {
  readonly js: JetStreamClient;
  /** The timers that claim events. One outlasts its subscription while a cancelled handler runs, but not the bus. */
  readonly heartbeats = new Set<Work>();
  readonly partitionCounts = new PartitionCounts(this);
  manager!: JetStreamManager;
  private prefix: string;

  private constructor(
    readonly client: Client,
    readonly connection: NatsConnection,
    readonly settings: NatsSettings,
  ) {
    this.js = client.jetStream.jetstream(connection, { timeout: ATTEMPT_TIMEOUT });
    this.prefix = subjectPrefix(settings.stream);
  }

  static async open(client: Client, connection: NatsConnection, settings: NatsSettings): Promise<Store> {
    const store = new Store(client, connection, settings);
    // This one is not retried: a server without JetStream will not get it by waiting.
    store.manager = await client.jetStream.jetstreamManager(connection, {
      timeout: ATTEMPT_TIMEOUT,
      checkAPI: !connection.info?.jetstream,
    });
    store.adopt(await store.retrying(() => store.subjectsOfStream()));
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
      .onFailure((failure) => this.mayPass(failure))
      .retry()
      .withExecutor(Schedulers.timer)
      .withBackOff(50, 1_000)
      .expireIn(millis);
  }

  /** Whether a failure may go away by itself. The server's own refusals, other than "unavailable", do not. */
  mayPass(failure: unknown): boolean {
    const { jetStream, nats } = this.client;
    if (this.connection.isClosed() || failure instanceof TypeError || failure instanceof RangeError) return false;
    if (failure instanceof jetStream.JetStreamApiError)
      return failure.status >= 500 && !REFUSALS.includes(failure.code);
    return !(failure instanceof nats.InvalidArgumentError || this.isDenial(failure));
  }

  isDenial(failure: unknown): boolean {
    const { PermissionViolationError } = this.client.nats;
    return failure instanceof PermissionViolationError || (failure as Error)?.cause instanceof PermissionViolationError;
  }

  lastMessage(subject: string): Promise<StoredMsg | null> {
    return this.manager.streams.getMessage(this.settings.stream, { last_by_subj: subject });
  }

  private async subjectsOfStream(): Promise<string[]> {
    const { stream, replicas, maxAge, maxBytes, maxMessages } = this.settings;
    const { jetStream, nats } = this.client;
    try {
      return (await this.manager.streams.info(stream)).config.subjects ?? [];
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
    return config.subjects;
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

/** Errors with a status of 500 or more that are final: replicas without a cluster, and an invalid stream. */
const REFUSALS = [10_074, 10_052];
