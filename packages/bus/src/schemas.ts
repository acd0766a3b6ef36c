import { observers, ownFailure, rejectionWithStack } from '@mutiny-ts/core/base';
import type { StandardSchema } from '@mutiny-ts/groups';
import { InvalidEventError } from './invalid-event-error.js';
import type { Topic } from './topic.js';
import { Undeliverable } from './transport.js';
import type { Transport } from './transport.js';

/** Checks an event that came from another process. It never rejects. */
export type EventCheck<T> = (event: T) => Promise<T | Undeliverable>;

/** The schemas that one bus has met, and the checks by them. */
export class Schemas {
  private readonly byName = new Map<string, StandardSchema>();
  /** For each topic with an asynchronous check under way, when its latest publish will have been handed on. */
  private readonly backlogs = new Map<string, Promise<unknown>>();

  constructor(private readonly transport: Transport) {}

  /** Checks the event and hands it to the transport. Events keep their order, however long each check takes. */
  publish<T>(topic: Topic<T>, event: T): Promise<void> {
    const schema = this.schemaOf(topic);
    if (schema === undefined) return this.send(topic, event, event);
    try {
      const checked = check(schema, topic.name, event);
      const earlier = this.backlogs.get(topic.name);
      if (!earlier && !(checked instanceof Promise)) return this.send(topic, checked.value, event);
      return this.publishAfter(earlier, Promise.resolve(checked), topic, event);
    } catch (invalid) {
      return rejected(invalid);
    }
  }

  /** Resolves once every publish so far has reached the transport, or has been refused. */
  settled(): Promise<unknown> | undefined {
    return this.backlogs.size > 0 ? Promise.all(this.backlogs.values()) : undefined;
  }

  checkOnArrival<T>(topic: Topic<T>): EventCheck<T> | undefined {
    const schema = this.schemaOf(topic);
    if (schema === undefined || !this.transport.isRemote) return undefined;
    return async (event) => {
      try {
        return (await check(schema, topic.name, event)).value;
      } catch (invalid) {
        return new Undeliverable(event, invalid, 0);
      }
    };
  }

  private send<T>(topic: Topic<T>, event: T, given: unknown): Promise<void> {
    const { transport } = this;
    const accepted = transport.publish(topic, event, given, observers.tracer?.headers());
    observers.tell?.({ type: 'publish', topic: topic.name, queued: transport.queued(topic.name) });
    return accepted;
  }

  private schemaOf<T>({ name, options }: Topic<T>): StandardSchema<T> | undefined {
    const { byName } = this;
    if (options.schema !== undefined && !byName.has(name)) byName.set(name, options.schema);
    // A name is taken to have one type of event.
    return byName.size === 0 ? undefined : (byName.get(name) as StandardSchema<T> | undefined);
  }

  private async publishAfter<T>(
    earlier: Promise<unknown> | undefined,
    checked: Promise<Checked<T>>,
    topic: Topic<T>,
    event: T,
  ): Promise<void> {
    // The transport's promise is boxed, so that the next event does not wait for this one to be accepted.
    const handedOn = Promise.allSettled([earlier, checked]).then(async () => [
      this.send(topic, (await checked).value, event),
    ]);
    const backlog: Promise<unknown> = Promise.allSettled([handedOn]).then(
      () => this.backlogs.get(topic.name) === backlog && this.backlogs.delete(topic.name),
    );
    this.backlogs.set(topic.name, backlog);
    await handedOn.then(([accepted]) => accepted, rejected);
  }
}

const rejected = (failure: unknown): Promise<never> => rejectionWithStack(failure) ?? Promise.reject(failure);

interface Checked<T> {
  readonly value: T;
}

/** Throws, or rejects, if the event does not fit. */
function check<T>(schema: StandardSchema<T>, topic: string, event: unknown): Checked<T> | Promise<Checked<T>> {
  const result = schema['~standard'].validate(event);
  const read = (settled: Awaited<typeof result>): Checked<T> => {
    if (settled.issues) throw ownFailure(new InvalidEventError(topic, settled.issues));
    return settled;
  };
  return 'then' in result ? Promise.resolve(result).then(read) : read(result);
}
