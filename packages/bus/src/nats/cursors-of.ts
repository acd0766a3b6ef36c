import { describe } from '@mutiny-ts/core/base';
import type { DeliveryOptions } from '../topic.js';
import type { Cursor } from './cursor.js';
import { GroupCursor } from './group-cursor.js';
import type { Start } from './group-cursor.js';
import { consumerName, partitionConsumerName } from './names.js';
import { OwnCursor } from './own-cursor.js';
import type { Store } from './store.js';

/** What a subscriber reads from: one cursor, or in a group one for each partition. It throws for a name that is too long. */
export function cursorsOf(
  store: Store,
  topic: string,
  { key, partitions, retain = false }: DeliveryOptions<never>,
  group: string | undefined,
  report: (failure: Error) => void,
): Cursor[] {
  const { DeliverPolicy } = store.client.jetStream;
  if (partitions === undefined) {
    const subject = store.subjectOf(topic);
    if (group === undefined) return [new OwnCursor(store, subject, [subject], retain, report)];
    const start = async (): Promise<Start> => ({
      deliver_policy: retain ? DeliverPolicy.LastPerSubject : DeliverPolicy.New,
    });
    const name = consumerName(topic, group);
    return [new GroupCursor(store, { name, subject, isOrdered: key !== undefined, start }, report)];
  }

  const subjects = Array.from({ length: partitions }, (_, index) => store.partitionSubject(topic, partitions, index));
  if (group === undefined) return [new OwnCursor(store, subjects[0].replace(/[^.]+$/, '*'), subjects, retain, report)];
  const names = subjects.map((_, index) => partitionConsumerName(topic, group, partitions, index));

  const firstSequence = async (): Promise<number> => {
    // The first partition's consumer is made first, and the others begin where it did, whoever makes them and when.
    const first = await store.findConsumer(names[0]);
    if (first) return first.config.opt_start_seq ?? 1;
    const old = await store.findConsumer(consumerName(topic, group));
    if (old === undefined) return (await store.manager.streams.info(store.settings.stream)).state.last_seq + 1;
    const backlog = old.num_pending + old.num_ack_pending;
    // The group was there before the partitions, so all that is in them is its own.
    if (backlog === 0) return 1;
    throw new RangeError(
      `The topic ${describe(topic)} cannot have partitions yet: the group ${describe(group)} has a backlog of ${backlog} ` +
        `in its consumer '${old.name}'. Let a member without partitions handle it first`,
    );
  };
  const start = async (): Promise<Start> => ({
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: await firstSequence(),
  });
  return subjects.map(
    (subject, index) => new GroupCursor(store, { name: names[index], subject, isOrdered: true, start }, report),
  );
}
