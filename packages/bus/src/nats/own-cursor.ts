import type { ConsumerInfo } from '@nats-io/jetstream';
import { isClearlyLater } from './cursor.js';
import type { Cursor } from './cursor.js';
import type { Delivery } from './delivery.js';
import type { Store } from './store.js';

/** After this long without a pull, the server removes the consumer of a subscriber that could not say goodbye. */
const INACTIVE_MILLIS = 300_000;

/** A lone subscriber keeps its own position. Its consumer is replaced whenever the two disagree. */
export class OwnCursor implements Cursor {
  readonly isAcknowledged = false;
  /** The sequence number of the last message that needs no delivering. */
  private position: number | undefined = undefined;
  private consumer: string | undefined = undefined;
  /** How many messages of that consumer have arrived. */
  private serial = 0;
  private streamCreated: string | undefined = undefined;

  /** `filter` matches all of `subjects`, and nothing else. */
  constructor(
    private readonly store: Store,
    private readonly filter: string,
    private readonly subjects: readonly string[],
    private readonly retains: boolean,
    private readonly report: (failure: Error) => void,
  ) {}

  async connect(wasDeleted: boolean): Promise<ConsumerInfo> {
    const { client, manager, settings } = this.store;
    // It lives on one server of a cluster. If that one has died, nobody answers for it.
    const known =
      this.consumer === undefined ? undefined : await this.store.findConsumer(this.consumer).catch(() => undefined);
    if (known?.delivered.consumer_seq === this.serial && known.config.filter_subject === this.filter) return known;
    void this.dispose();
    const position = await this.findPosition(wasDeleted);
    const info = await manager.consumers.add(settings.stream, {
      name: client.nats.nuid.next(),
      filter_subject: this.filter,
      deliver_policy: client.jetStream.DeliverPolicy.StartSequence,
      opt_start_seq: position + 1,
      ack_policy: client.jetStream.AckPolicy.None,
      inactive_threshold: client.nats.nanos(INACTIVE_MILLIS),
      num_replicas: 1,
      mem_storage: true,
    });
    this.consumer = info.name;
    this.serial = 0;
    return info;
  }

  advance({ sequence, serial }: Delivery): boolean {
    if (serial !== this.serial + 1) return false;
    this.serial = serial;
    this.position = sequence;
    return true;
  }

  lastStored(): Promise<number> {
    return this.store.lastSequence(this.subjects);
  }

  async hasPassed(sequence: number): Promise<boolean> {
    // Retention may have discarded what was being waited for.
    return this.position! >= sequence || (await this.lastStored()) <= this.position!;
  }

  async dispose(): Promise<void> {
    const { consumer, store } = this;
    this.consumer = undefined;
    if (consumer) await store.manager.consumers.delete(store.settings.stream, consumer).catch(() => {});
  }

  private async findPosition(wasDeleted: boolean): Promise<number> {
    const { stream } = this.store.settings;
    const { created, state } = await this.store.manager.streams.info(stream);
    const before = this.streamCreated ?? created;
    if (this.position === undefined) {
      const retained = this.retains ? await this.lastStored() : 0;
      this.position = retained > 0 ? retained - 1 : state.last_seq;
    } else if (
      created !== before &&
      (wasDeleted || state.last_seq < this.position || isClearlyLater(created, before))
    ) {
      this.position = 0;
      const loss = 'Events that the subscriber had not read are lost. It goes on with the first of the new stream';
      this.report(new Error(`The NATS stream '${stream}' was deleted and made again. ${loss}`));
    }
    this.streamCreated = created;
    return this.position;
  }
}
