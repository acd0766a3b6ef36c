import type { ConsumerConfig, ConsumerInfo } from '@nats-io/jetstream';
import { isClearlyLater } from './cursor.js';
import type { Cursor } from './cursor.js';
import type { Delivery } from './delivery.js';
import type { Store } from './store.js';

/** Where a new consumer begins. */
export type Start = Pick<ConsumerConfig, 'deliver_policy' | 'opt_start_seq'>;

/** What a group needs of one durable consumer. */
export interface GroupConsumer {
  readonly name: string;
  readonly subject: string;
  /** The server cannot keep order by key, but it can keep it for all: by handing out one event at a time. */
  readonly isOrdered: boolean;
  start(): Promise<Start>;
}

/** A group's position is a durable consumer, so it outlasts the group's processes. */
export class GroupCursor implements Cursor {
  readonly isAcknowledged = true;
  private known: ConsumerInfo | undefined = undefined;
  /** The last message that is known to have been handed out. */
  private position = 0;
  private readonly reportedEdits = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly wanted: GroupConsumer,
    private readonly report: (failure: Error) => void,
  ) {}

  async connect(wasDeleted: boolean): Promise<ConsumerInfo> {
    const { known, store, wanted } = this;
    const found = await store.findConsumer(wanted.name);
    let info = found ?? (await this.create(known ? await this.restart(known) : await wanted.start()));
    if (
      known &&
      (!found || isClearlyLater(info.created, known.created) || (wasDeleted && info.created !== known.created))
    ) {
      this.report(this.fault('was deleted, and has been made again. The group may miss or repeat events'));
    }
    this.known = info;
    this.position = info.ack_floor.stream_seq || Math.min(info.delivered.stream_seq, this.position || Infinity);
    this.check(info.config);
    if (wanted.isOrdered && info.config.max_ack_pending !== 1) {
      info = await store.manager.consumers.update(store.settings.stream, wanted.name, { max_ack_pending: 1 });
      if (known)
        this.report(this.fault('had its max_ack_pending changed, so keys may have lost their order. It is 1 again'));
    }
    return info;
  }

  advance({ sequence }: Delivery): boolean {
    this.position = sequence;
    return true;
  }

  lastStored(): Promise<number> {
    return this.store.lastSequence([this.wanted.subject]);
  }

  async hasPassed(sequence: number, givenBack: number): Promise<boolean> {
    const info = await this.store.manager.consumers.info(this.store.settings.stream, this.wanted.name);
    if (info.num_ack_pending > 0 && info.ack_floor.stream_seq < givenBack) return false;
    return info.delivered.stream_seq >= sequence || info.num_pending === 0;
  }

  async dispose(): Promise<void> {}

  private create(start: Start): Promise<ConsumerInfo> {
    const { client, manager, settings } = this.store;
    const { name, subject, isOrdered } = this.wanted;
    return manager.consumers
      .add(settings.stream, {
        ...start,
        durable_name: name,
        filter_subject: subject,
        ack_policy: client.jetStream.AckPolicy.Explicit,
        ack_wait: client.nats.nanos(settings.redeliverAfter),
        max_ack_pending: isOrdered ? 1 : -1,
      })
      .catch(async (failure) => {
        // Another member may have made it at the same moment, from another start.
        return (await this.store.findConsumer(name)) ?? Promise.reject(failure);
      });
  }

  /** Where a consumer that has vanished goes on: after the last event seen, or at the first if the stream is new too. */
  private async restart(known: ConsumerInfo): Promise<Start> {
    const { client, manager, settings } = this.store;
    const { created, state } = await manager.streams.info(settings.stream);
    const isNew = Date.parse(created) > Date.parse(known.created) || state.last_seq < this.position;
    return {
      deliver_policy: client.jetStream.DeliverPolicy.StartSequence,
      opt_start_seq: isNew ? 1 : this.position + 1,
    };
  }

  /** Refuses a consumer that gives no events, and reports once each setting that may lose some. */
  private check(config: ConsumerConfig): void {
    if (config.deliver_subject || config.headers_only) {
      const setting = config.headers_only ? 'headers_only' : 'deliver_subject';
      throw new RangeError(
        this.fault(`has ${setting}, so no event can be fetched. Delete it, or name another group`).message,
      );
    }
    const { subject } = this.wanted;
    const expect = (setting: string, found: string, needed: string): void => {
      const edit = `has the ${setting} '${found}', so the group may miss events. Set it to '${needed}'`;
      if (found === needed || this.reportedEdits.has(edit)) return;
      this.reportedEdits.add(edit);
      this.report(this.fault(edit));
    };
    expect('filter_subject', config.filter_subject ?? config.filter_subjects?.join() ?? '', subject);
    expect('ack_policy', config.ack_policy, 'explicit');
  }

  private fault(what: string): Error {
    return new Error(`The consumer '${this.wanted.name}' of the NATS stream '${this.store.settings.stream}' ${what}`);
  }
}
