import assert from 'node:assert/strict';
import { Infrastructure, Uni } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';

export const CLIENTS = 1_000;
/** Times are in milliseconds. Each client starts a call once a period, whatever became of its last one. */
const PERIOD = 5_000;
export const OUTAGE = { hangs: 10_000, crashes: 13_000, returns: 25_000 };
export const END = 45_000;
export const BUCKET = 250;

export interface Run {
  readonly title: string;
  /** Requests a second that reached the server, for each bucket of time. */
  readonly load: readonly number[];
  readonly peak: number;
  readonly requests: number;
  readonly calls: number;
  readonly failed: number;
}

/** Runs all the clients through the outage. They share the one Uni that `protect` makes of a request. */
export function simulate(title: string, protect: (request: Uni<string>) => Uni<string>): Run {
  const clock = new VirtualScheduler();
  const start = clock.now();
  let seed = 1;
  Infrastructure.setDefaultScheduler(clock);
  Infrastructure.setRandom(() => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647);

  const load = new Array<number>(END / BUCKET).fill(0);
  let requests = 0;
  const request = Uni.createFrom().emitter<string>((emitter) => {
    const now = clock.now() - start;
    requests++;
    if (now < END) load[Math.floor(now / BUCKET)] += 1_000 / BUCKET;
    if (now < OUTAGE.hangs || now >= OUTAGE.returns) emitter.complete('ok');
    // The crash fails every hung request at the same moment, which is what puts their retries in step.
    else clock.schedule(() => emitter.fail(new Error('down')), Math.max(0, OUTAGE.crashes - now));
  });

  const call = protect(request);
  const calls = (CLIENTS * END) / PERIOD;
  let succeeded = 0;
  let failed = 0;
  for (let i = 0; i < calls; i++) {
    clock.schedule(
      () =>
        call.subscribe().with(
          () => succeeded++,
          () => failed++,
        ),
      (i * PERIOD) / CLIENTS,
    );
  }
  clock.advanceBySync('2m');
  Infrastructure.reset();

  assert.equal(succeeded + failed, calls, 'every call ended');
  assert.equal(clock.pendingTasks(), 0, 'no timer is left');
  return { title, load, peak: Math.max(...load), requests, calls, failed };
}
