import { randomUUID } from 'node:crypto';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import type { JetStreamManager } from '@nats-io/jetstream';
import { connect, headers } from '@nats-io/transport-node';
import type { NatsConnection } from '@nats-io/transport-node';
import { EventBus } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import type { NatsOptions } from 'mutiny-ts/bus/nats';
import { Log } from '../support.js';
import { Server } from './server.js';

/** One server for a test file, with a new stream for each test, and an operator's view of it. */
export class Rig {
  server!: Server;
  connection!: NatsConnection;
  manager!: JetStreamManager;
  stream!: string;
  /** What the `onError` of this test's buses has heard. */
  failures!: Log<string>;
  private readonly cleanUps: (() => unknown)[] = [];

  constructor() {
    beforeAll(async () => {
      this.server = await Server.start();
      this.connection = await connect({ servers: this.server.url });
      this.manager = await jetstreamManager(this.connection);
    });
    beforeEach(() => void ([this.stream, this.failures] = [randomUUID(), new Log()]));
    afterEach(async () => {
      for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
    });
    afterAll(async () => {
      await this.connection?.close();
      await this.server?.remove();
    });
  }

  afterTest(cleanUp: () => unknown): void {
    this.cleanUps.push(cleanUp);
  }

  async bus(options: Partial<NatsOptions> = {}): Promise<EventBus> {
    const { failures, stream } = this;
    const transport = await natsTransport({
      ...(options.connection ? {} : { servers: this.server.url }),
      stream,
      ...options,
    });
    const bus = new EventBus({ transport, onError: (failure) => failures.add(String(failure)) });
    this.afterTest(() => bus.close({ signal: AbortSignal.abort() }).catch(() => {}));
    return bus;
  }

  /** A bus that can die as a process does: the server hears nothing more of it. */
  async mortalBus(options: Partial<NatsOptions> = {}): Promise<{ bus: EventBus; die(): Promise<void> }> {
    const connection = await connect({ servers: this.server.url });
    const transport = await natsTransport({ connection, stream: this.stream, ...options });
    const bus = new EventBus({ transport, onError: () => {} });
    this.afterTest(() =>
      bus
        .close({ signal: AbortSignal.abort() })
        .catch(() => {})
        .then(() => connection.close()),
    );
    return { bus, die: () => connection.flush().then(() => connection.close()) };
  }

  async store(subject: string, body: string, given: Record<string, string>): Promise<void> {
    const all = headers();
    for (const [name, value] of Object.entries(given)) all.set(name, value);
    await jetstream(this.connection).publish(subject, body, { headers: all });
  }

  /** The bodies of what anybody publishes to `subject` from now on. */
  async overhear(subject: string): Promise<Log<string>> {
    const log = new Log<string>();
    const subscription = this.connection.subscribe(subject, { callback: (_, message) => log.add(message.string()) });
    this.afterTest(() => subscription.unsubscribe());
    await this.connection.flush();
    return log;
  }
}
