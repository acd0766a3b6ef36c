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
