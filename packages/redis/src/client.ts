import { advice, hasMethod } from '@mutiny-ts/core/base';
import { SCRIPT, SCRIPT_SHA } from './script.js';

/** A client of the `redis` or the `ioredis` package. Only its commands for scripts are used, and it is never closed. */
export type RedisClient =
  | { eval(...args: never[]): unknown; evalSha(...args: never[]): unknown }
  | { eval(...args: never[]): unknown; evalsha(...args: never[]): unknown };

type NodeRedis = Record<
  'eval' | 'evalSha',
  (script: string, input: { keys: string[]; arguments: string[] }) => Promise<unknown>
>;
type IoRedis = Record<
  'eval' | 'evalsha',
  (script: string, keyCount: 1, key: string, args: string[]) => Promise<unknown>
>;

/** Runs the script on one client, and knows how long that takes. All limiters of a client share one. */
export class ScriptRunner {
  private static readonly ofClient = new WeakMap<object, ScriptRunner>();

  /** Whether a command has timed out, and none has been answered since. A new limiter starts from that. */
  isSilent = false;
  /** How many commands were sent since the last answer. */
  unanswered = 0;
  lastSent = 0;
  private isLoaded = false;
  private lastRoundTrip = 0;
  private roundTripBefore = 0;

  private constructor(private readonly client: NodeRedis | IoRedis) {}

  static of(client: RedisClient, call: string): ScriptRunner {
    if (!(hasMethod(client, 'evalSha') || hasMethod(client, 'evalsha'))) {
      throw new TypeError(
        advice(client, "a client of the package 'redis' or 'ioredis'. Await a promise of one first", call, 'client'),
      );
    }
    let runner = ScriptRunner.ofClient.get(client);
    if (runner === undefined)
      ScriptRunner.ofClient.set(client, (runner = new ScriptRunner(client as NodeRedis | IoRedis)));
    return runner;
  }

  /** The shorter of the last two, so that a single stall does not count. */
  get roundTrip(): number {
    return Math.min(this.lastRoundTrip, this.roundTripBefore);
  }

  noteRoundTrip(millis: number): void {
    this.roundTripBefore = this.lastRoundTrip;
    this.lastRoundTrip = millis;
  }

  /** Sends only the script's hash once the server has the text. A server that has restarted is given the text again. */
  async run(key: string, args: string[]): Promise<unknown> {
    if (this.isLoaded) {
      try {
        return await this.byHash(key, args);
      } catch (failure) {
        if (!String((failure as Error | undefined)?.message).includes('NOSCRIPT')) throw failure;
      }
    }
    const reply = await this.byText(key, args);
    this.isLoaded = true;
    return reply;
  }

  private byHash(key: string, args: string[]): Promise<unknown> {
    const { client } = this;
    return 'evalSha' in client
      ? client.evalSha(SCRIPT_SHA, { keys: [key], arguments: args })
      : client.evalsha(SCRIPT_SHA, 1, key, args);
  }

  private byText(key: string, args: string[]): Promise<unknown> {
    const { client } = this;
    return 'evalSha' in client
      ? client.eval(SCRIPT, { keys: [key], arguments: args })
      : client.eval(SCRIPT, 1, key, args);
  }
}
