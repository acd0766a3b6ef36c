import type { NatsConnection, NodeConnectionOptions } from '@nats-io/transport-node';
import type { Client } from './client.js';
import { CALL } from './options.js';

/** A bus outlives any outage of its server, unless the options say otherwise. */
const KEEP_TRYING: NodeConnectionOptions = { maxReconnectAttempts: -1, reconnectTimeWait: 250 };

export async function connect({ nats }: Client, options: NodeConnectionOptions): Promise<NatsConnection> {
  try {
    return await nats.connect({ ...KEEP_TRYING, ...options });
  } catch (failure) {
    const servers = [options.servers ?? 'the default server'].flat().join(', ');
    const reason = failure instanceof Object && 'message' in failure ? String(failure.message) : 'unknown error';
    // eslint-disable-next-line preserve-caught-error -- the client's error may hold a server's address with its password
    throw new Error(withoutSecrets(`${CALL}: could not connect to ${servers}: ${reason}`, options));
  }
}

function withoutSecrets(text: string, { servers = [], pass, token }: NodeConnectionOptions): string {
  const inAddresses = [servers].flat().map((server) => /^(?:\w+:\/\/)?(.*)@/s.exec(String(server))?.[1]);
  const secrets = [...inAddresses, pass, token].filter((secret) => typeof secret === 'string' && secret !== '');
  return secrets.reduce<string>((rest, secret) => rest.replaceAll(secret!, '***'), text);
}
