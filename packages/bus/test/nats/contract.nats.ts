import { EventBus } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import { busContract } from '../contract.js';
import { Server } from './server.js';

jest.setTimeout(30_000);

let server: Server;
beforeAll(async () => void (server = await Server.start()));
afterAll(() => server?.remove());

busContract(
  async (options) =>
    new EventBus({ ...options, transport: await natsTransport({ servers: server.url, stream: 'contract' }) }),
);
