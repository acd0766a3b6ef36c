// With no optional peer installed, the two entry points that need one name it.
import assert from 'node:assert/strict';
import { natsTransport } from 'mutiny-ts/bus/nats';
import 'mutiny-ts/redis';

await assert.rejects(import('mutiny-ts/otel'), /@opentelemetry\/api/);
await assert.rejects(natsTransport({ servers: '127.0.0.1:0', stream: 'events' }), /npm install @nats-io/);
console.log('advised');
