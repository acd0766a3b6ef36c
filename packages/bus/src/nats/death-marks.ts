import type { Fetched } from './pace.js';
import { partitionOf } from './partition-of.js';
import type { Store } from './store.js';

/** The server removes a mark that nobody has, such as that of an event which retention has discarded. */
const KEEP_MILLIS = 7 * 24 * 3_600_000;

/**
 * Counts the workers that have died in an event. The server's count of deliveries cannot: it rises too for an event that was
 * only fetched beside it, or was given back. So a mark counts a death before a redelivered event is handled, and a worker that
 * lives takes it back. A mark is the description of a consumer that matches no message, which leaves the stream's messages
 * and limits alone.
 *
 * A first delivery is not marked, since that would cost every event a round trip. One that ended unseen counts as a death,
 * which alone never gives an event up: with a limit of 1, first deliveries are marked too.
 */
export class DeathMarks {
  constructor(
    private readonly store: Store,
    readonly limit: number,
  ) {}

  isNeededFor({ delivery }: Fetched): boolean {
    return delivery.count > 1 || this.limit === 1;
  }

  async read(fetched: Fetched): Promise<number> {
    const mark = await this.store.findConsumer(nameOf(fetched));
    if (mark) return Number(mark.config.description);
    return this.limit === 1 ? 0 : 1;
  }

  async write(fetched: Fetched, deaths: number): Promise<void> {
    const { client, manager, settings } = this.store;
    // Adding a consumer that exists updates it.
    const name = nameOf(fetched);
    await manager.consumers.add(settings.stream, {
      durable_name: name,
      description: String(deaths),
      // No topic has this subject, since a topic's name has its `+` escaped.
      filter_subject: `${this.store.subjectOf('')}${name}`,
      ack_policy: client.jetStream.AckPolicy.Explicit,
      inactive_threshold: client.nats.nanos(KEEP_MILLIS),
    });
  }

  async remove(fetched: Fetched): Promise<void> {
    await this.store.manager.consumers.delete(this.store.settings.stream, nameOf(fetched));
  }
}

/** A group's consumer never begins with `+`. The hash keeps the name within the server's limit. */
function nameOf({ feed, delivery }: Fetched): string {
  return `+deaths+${partitionOf(feed.name!, 2 ** 32)}+${delivery.sequence}+${delivery.storedAt}`;
}
