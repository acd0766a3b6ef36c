import type * as JetStream from '@nats-io/jetstream';
import type * as Nats from '@nats-io/transport-node';

/** The two NATS packages. */
export interface Client {
  readonly nats: typeof Nats;
  readonly jetStream: typeof JetStream;
}

/** They are optional dependencies, so they are loaded late, where their absence can be explained. */
export async function loadClient(): Promise<Client> {
  try {
    /* eslint-disable no-restricted-syntax -- neither is a workspace, so the import rules have nothing to follow */
    return { nats: await import('@nats-io/transport-node'), jetStream: await import('@nats-io/jetstream') };
    /* eslint-enable no-restricted-syntax */
  } catch (cause) {
    const message =
      'natsTransport() needs the NATS client. Run: npm install @nats-io/transport-node @nats-io/jetstream';
    throw new Error(message, { cause });
  }
}
