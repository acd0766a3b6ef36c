import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { lines } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';

/** Starts a server that stores nothing, on a free loopback port. */
export async function startRedis(): Promise<{ url: string; stop(): Promise<void> }> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');

  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  // Cached, so that the log is still read afterwards.
  const log = IoMulti.fromStream(server.stdout).plug(lines()).cache();
  await log
    .filter((line) => line.includes('Ready to accept connections'))
    .toUni()
    .onItem()
    .ifNull()
    .failWith(() => new Error('redis-server did not start'));
  return { url: `redis://127.0.0.1:${port}`, stop: async () => void (server.kill() && (await once(server, 'exit'))) };
}
