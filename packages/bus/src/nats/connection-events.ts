import type { NatsConnection, Status } from '@nats-io/transport-node';

type Listener = (status: Status) => void;

/** The client's status iterator cannot be ended from outside, so all subscribers of a connection share one. */
const listenersOf = new WeakMap<NatsConnection, Set<Listener>>();

/** Tells `listener` of reconnects, denied permissions and the close. Gives the function that stops it. */
export function onConnectionEvent(connection: NatsConnection, listener: Listener): () => void {
  const listeners = listenersOf.get(connection) ?? new Set();
  if (!listenersOf.has(connection)) {
    listenersOf.set(connection, listeners);
    void broadcast(connection, listeners);
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

async function broadcast(connection: NatsConnection, listeners: Set<Listener>): Promise<void> {
  const tell = (status: Status): void => [...listeners].forEach((listener) => listener(status));
  void connection.closed().then(() => tell({ type: 'close' }));
  for await (const status of connection.status()) tell(status);
}
