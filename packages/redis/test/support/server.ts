import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOW_TO_GET_ONE =
  'These tests need redis-server on PATH. On Debian: apt-get install redis-server. On macOS: brew install redis';

/** The flags with which a server loses nothing when it is killed. */
export const PERSISTENT = ['--appendonly', 'yes', '--appendfsync', 'always'];

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  return port;
}

/** A real server on loopback, which keeps its port and its files through a restart. */
export class Server {
  private readonly folder = mkdtempSync(join(tmpdir(), 'mutiny-redis-'));
  private process: ChildProcess | undefined;

  private constructor(
    readonly port: number,
    private readonly flags: string[],
  ) {}

  static async start(...flags: string[]): Promise<Server> {
    return new Server(await freePort(), flags).run();
  }

  run(): Promise<this> {
    const args = ['--bind', '127.0.0.1', '--port', `${this.port}`, '--dir', this.folder, '--save', '', ...this.flags];
    const child = (this.process = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] }));
    let log = '';
    return new Promise((resolve, reject) => {
      child.on('error', (cause) => ((this.process = undefined), reject(new Error(HOW_TO_GET_ONE, { cause }))));
      child.on('exit', () => reject(new Error(`redis-server ended:\n${log}`)));
      child.stdout.on('data', (text) => (log += text).includes('Ready to accept connections') && resolve(this));
    });
  }

  /** Its connections stay open, and nothing answers on them. */
  freeze(): void {
    this.process!.kill('SIGSTOP');
  }

  thaw(): void {
    this.process!.kill('SIGCONT');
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
