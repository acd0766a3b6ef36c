import { setTimeout as delay } from 'node:timers/promises';
import { Uni } from 'mutiny-ts';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import type { RedisRateLimiterOptions } from 'mutiny-ts/redis';

/**
 * The two moments between which a call was let through. One reading would not do: a busy machine may suspend a process between the
 * limiter's decision and the call's first line, and the call would seem to belong to the next span.
 */
export interface Start {
  readonly after: number;
  readonly before: number;
}

/** Milliseconds on the machine's monotonic clock, which all its processes share. */
const machineTime = (): number => Number(process.hrtime.bigint() / 1_000n) / 1_000;

/** The most calls that started within one span. */
export function peak(starts: Start[], span: number): number {
  const within = (from: number) => starts.filter(({ after, before }) => after >= from && before < from + span).length;
  return Math.max(...starts.map(({ after }) => within(after)));
}

const CALLERS = 4;
const CALL_TAKES = 20;

/** Keeps a limiter busy with calls. The function that it returns stops them. */
export function startLoad(
  options: Omit<RedisRateLimiterOptions, 'queue'>,
  onStart: (start: Start) => void,
  onFailure: (failure: Error) => void,
): () => void {
  // A call is let through after the last answer from Redis, and after the call before it.
  let after = machineTime();
  const client = options.client as unknown as Record<string, (...args: unknown[]) => Promise<unknown>>;
  for (const command of ['eval', 'evalSha', 'evalsha'].filter((name) => name in client)) {
    const send = client[command].bind(client);
    client[command] = (...args) => send(...args).finally(() => (after = machineTime()));
  }

  const call = Uni.createFrom()
    .item(() => onStart({ after, before: (after = machineTime()) }))
    .guardedBy(new RedisRateLimiter({ ...options, queue: CALLERS }));
  const stop = new AbortController();
  const { signal } = stop;
  async function keepCalling(): Promise<void> {
    while (!signal.aborted) {
      await call
        .subscribe()
        .using({ signal })
        .asPromise()
        .catch((failure) => signal.aborted || onFailure(failure));
      await delay(CALL_TAKES);
    }
  }
  for (let i = 0; i < CALLERS; i++) void keepCalling();
  return () => stop.abort();
}
