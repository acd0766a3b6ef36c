import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOW_TO_GET_ONE =
  'These tests need nats-server on PATH. On Debian: apt-get install nats-server, which is in /usr/sbin. On macOS: brew install nats-server';

async function freePorts(count: number): Promise<number[]> {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => (listener.address() as AddressInfo).port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  return ports;
}

/** A real server on loopback, which keeps its port and its files through a restart. */
export class Server {
  readonly url: string;
  private readonly folder = mkdtempSync(join(tmpdir(), 'mutiny-nats-'));
  private process: ChildProcess | undefined;

  private constructor(
    readonly name: string,
    private readonly port: number,
    private readonly flags: string[],
  ) {
    this.url = `127.0.0.1:${port}`;
  }

  static async start(...flags: string[]): Promise<Server> {
    const [port] = await freePorts(1);
    return new Server('only', port, flags).run();
  }

  static async startCluster(): Promise<Server[]> {
    const ports = await freePorts(6);
    const routes = ports.slice(3).map((port) => `nats://127.0.0.1:${port}`);
    const flags = (route: string) => ['--cluster_name', 'test', '--cluster', route, '--routes', routes.join()];
    return Promise.all(routes.map((route, i) => new Server(`server${i}`, ports[i], flags(route)).run()));
  }

  run(): Promise<this> {
    const args = ['-a', '127.0.0.1', '-p', `${this.port}`, '-n', this.name, '-js', '-sd', this.folder, ...this.flags];
    const child = (this.process = spawn('nats-server', args, { stdio: ['ignore', 'ignore', 'pipe'] }));
    let log = '';
    return new Promise((resolve, reject) => {
      child.on('error', (cause) => ((this.process = undefined), reject(new Error(HOW_TO_GET_ONE, { cause }))));
      child.on('exit', () => reject(new Error(`nats-server ended:\n${log}`)));
      child.stderr.on('data', (text) => (log += text).includes('Server is ready') && resolve(this));
    });
  }

  async kill(): Promise<void> {
    const child = this.process;
    this.process = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async remove(): Promise<void> {
    await this.kill();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
