import { natsTransport } from 'mutiny-ts/bus/nats';

// What needs no server. The rest is in nats/, which `npm run test:nats` runs.

jest.mock('@nats-io/jetstream', () => {
  throw new Error('Cannot find module');
});

it('says what to install when the NATS client is missing', async () => {
  await expect(natsTransport({ stream: 's' })).rejects.toThrow(
    'npm install @nats-io/transport-node @nats-io/jetstream',
  );
});

it.each<[object, string]>([
  [{ stream: undefined }, 'stream must be a name of letters, digits, _ and -; got undefined'],
  [{ stream: 'a.b' }, "got 'a.b'"],
  [{ retryfor: '5s' }, "there is no option 'retryfor'"],
  [{ server: 'nats://user:secret@host' }, "there is no option 'server'. The options are stream,"],
  [{ toString: 1 }, "there is no option 'toString'"],
  [{ domain: 'a.b' }, "domain must be a JetStream domain's name"],
  [{ replicas: 0 }, 'replicas must be a whole number, 1 or more'],
  [{ maxInFlight: -1 }, 'maxInFlight must be'],
  [{ retention: { age: 1 } }, "there is no option 'age'"],
  [{ retryFor: '5 sec' }, 'retryFor must be 0 or more milliseconds'],
  [{ codec: JSON }, 'codec must be an object with encode and decode methods'],
  [{ connection: Promise.resolve() }, 'connection must be what'],
  [{ connection: { request() {} }, token: 'x' }, 'token cannot apply to an open connection'],
])('refuses the options %j', async (options, message) => {
  await expect(natsTransport({ stream: 's', ...options })).rejects.toThrow(message);
});

it("lets the client's options through", async () => {
  const options = { servers: [], name: 'n', tls: null, pingInterval: 1, inboxPrefix: 'i', resolve: false };
  await expect(natsTransport({ stream: 's', ...options })).rejects.toThrow('needs the NATS client');
});
