import { describe, Schedulers } from '@mutiny-ts/core/base';
import type { ConsumerInfo } from '@nats-io/jetstream';
import { fitsConsumer, partitionRecordName } from './names.js';
import { isDenial } from './refusals.js';
import type { Store } from './store.js';

/** How long an agreement is trusted. A topic may get partitions, or lose its record with its stream, under a running bus. */
const TRUST_MILLIS = 10_000;

/** Past this many topics the oldest is forgotten, so that topics made on the fly do not add up. */
const MOST_AGREEMENTS = 10_000;

interface Agreement {
  readonly count: number | undefined;
  readonly reached: Promise<void>;
  /** One that is still being reached never expires, so publishes that wait for it keep their order. */
  expiresAt: number;
}

/**
 * Keeps all processes to one number of partitions for each topic. The record is a durable consumer that never gets a message, so
 * retention cannot discard it. The number is its `max_waiting`, which the server refuses to change, so of two processes that race
 * only one records its own. A description would not do: before 2.10, to create a consumer again is to update it.
 */
export class PartitionCounts {
  private readonly agreements = new Map<string, Agreement>();
  private mayReadRecords = true;

  constructor(private readonly store: Store) {}

  /** Rejects with a RangeError if `count` is not the topic's. It makes one attempt. */
  agree(topic: string, count: number | undefined): Promise<void> {
    const { agreements } = this;
    const known = agreements.get(topic);
    const isKnown = known !== undefined && known.count === count;
    if (isKnown && Schedulers.timer.now() < known.expiresAt) return known.reached;
    const reached = this.compare(topic, count).catch((failure) => {
      // A cluster can store events while it cannot answer about consumers, so the last answer stands in for a missing one.
      if (isKnown && this.store.mayPass(failure)) return;
      if (agreements.get(topic) === agreement) agreements.delete(topic);
      throw failure;
    });
    const agreement: Agreement = {
      count,
      reached: reached.then(() => void (agreement.expiresAt = Schedulers.timer.now() + TRUST_MILLIS)),
      expiresAt: Infinity,
    };
    agreements.set(topic, agreement);
    if (agreements.size > MOST_AGREEMENTS) agreements.delete(agreements.keys().next().value!);
    return agreement.reached;
  }

  private async compare(topic: string, count: number | undefined): Promise<void> {
    if (!fitsConsumer(partitionRecordName(topic))) {
      if (count === undefined) return;
      throw new RangeError(`topic(${describe(topic)}): the name is too long for a topic with partitions. Shorten it`);
    }
    const recorded =
      count === undefined
        ? await this.readOrInfer(topic)
        : ((await this.read(topic)) ?? (await this.record(topic, count)));
    if (recorded === count) return;
    throw new RangeError(
      `topic(${describe(topic)}): it has ${recorded} partitions in the stream '${this.store.settings.stream}', and this process ` +
        `gives it ${count ?? 'none'}. Declare it with partitions: ${recorded}, or give the topic a new name`,
    );
  }

  private async read(topic: string): Promise<number | undefined> {
    const { client, manager, settings } = this.store;
    try {
      return (await manager.consumers.info(settings.stream, partitionRecordName(topic))).config.max_waiting;
    } catch (failure) {
      if ((failure as { code?: unknown }).code === client.jetStream.JetStreamApiCodes.ConsumerNotFound)
        return undefined;
      throw failure;
    }
  }

  /** A user of plain topics need not be allowed to ask for consumers. The subjects of the stored events then tell the count. */
  private async readOrInfer(topic: string): Promise<number | undefined> {
    const { store } = this;
    if (this.mayReadRecords) {
      try {
        return await this.read(topic);
      } catch (failure) {
        if (!isDenial(store.client, failure)) throw failure;
        this.mayReadRecords = false;
      }
    }
    const filter = { subjects_filter: `${store.subjectOf(topic)}.*.*` };
    const { state } = await store.manager.streams.info(store.settings.stream, filter);
    const counts = Object.keys(state.subjects ?? {}).map((subject) => /\.(\d+)\.\d+$/.exec(subject)?.[1]);
    const count = counts.find((found) => found !== undefined);
    return count === undefined ? undefined : Number(count);
  }

  /** Gives the count that is recorded afterwards, which is another process's if that came first. */
  private async record(topic: string, count: number): Promise<number> {
    const { client, manager, settings } = this.store;
    await this.requireNoBacklog(topic);
    try {
      await manager.consumers.add(settings.stream, {
        durable_name: partitionRecordName(topic),
        description: `Records that the topic has ${count} partitions. Do not delete it.`,
        filter_subject: `${this.store.subjectOf(topic)}.partitions`,
        ack_policy: client.jetStream.AckPolicy.Explicit,
        max_waiting: count,
      });
    } catch (failure) {
      const winner = await this.read(topic);
      if (winner === undefined) throw failure;
      return winner;
    }
    return (await this.read(topic)) ?? count;
  }

  /** The record shuts out the processes without partitions, and only they can handle what their groups have left. */
  private async requireNoBacklog(topic: string): Promise<void> {
    const { manager, settings } = this.store;
    const subject = this.store.subjectOf(topic);
    const isGroup = ({ config }: ConsumerInfo): boolean =>
      config.filter_subject === subject && config.durable_name?.includes('+') === true;
    for await (const consumer of manager.consumers.list(settings.stream)) {
      const backlog = consumer.num_pending + consumer.num_ack_pending;
      if (backlog === 0 || !isGroup(consumer)) continue;
      throw new RangeError(
        `topic(${describe(topic)}): it cannot get partitions while the consumer '${consumer.name}' has a backlog of ${backlog}. ` +
          'Let that group finish without partitions first, or delete the consumer',
      );
    }
  }
}
