import { Bulkhead, CircuitBreaker, GuardPerKey, RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import type { Guard } from 'mutiny-ts';
import { HttpError } from 'mutiny-ts/http';
import { just, ManualUni, observe } from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ended, ENDINGS, failureOf, played, turn } from './support/outcomes.js';
import { scripted, status } from './support/scripted-fetch.js';

useVirtualTime();

const limiter = (queue = 0) => new RateLimiter({ permits: 100, per: '1s', queue });
const busyOnce =
  (retryAfter = '5') =>
  (attempt: number) =>
    attempt === 1 ? status(429, { 'retry-after': retryAfter }) : new Response('1');

/** How long a call that comes now has to wait behind each guard. */
function waitsBehind(...guards: Guard[]): number[] {
  const start = clock.now();
  const waited = just(1).map(() => clock.now() - start);
  const runs = guards.map((guard) => observe(waited.guardedBy(guard)));
  clock.advanceBySync('1h');
  return runs.map(({ item }) => item);
}

describe.each<[string, (queue?: number) => Guard & Pick<RateLimiter, 'pauseFor'>]>([
  ['a limiter', limiter],
  ['the limiter of a key', (queue) => new GuardPerKey(() => limiter(queue)).of('a')],
])('with %s', (_, create) => {
  it.each([
    [429, '5', undefined, 5_000],
    [429, '5', 2_000, 2_000],
    [429, '86400', undefined, 60_000],
    [429, '9'.repeat(30), undefined, 60_000],
    [429, '600', Infinity, 600_000],
    [429, '0', undefined, 0],
    [429, 'soon', undefined, 0],
    [429, undefined, undefined, 0],
    [503, '5', undefined, 0],
  ])('a %i with a Retry-After of %p and a within of %p pauses for %i ms', async (code, retryAfter, within, pause) => {
    const guard = create(1);
    const headers = retryAfter === undefined ? {} : { 'retry-after': retryAfter };
    const { api } = scripted(() => status(code, headers), { guards: [guard], retries: 0, within });
    expect(await failureOf(api.get('/').asText())).toMatchObject({ status: code });
    expect(waitsBehind(guard)).toEqual([pause]);
  });

  it('other callers wait for the pause, also after a request that is not retried', async () => {
    const { api, times } = scripted(busyOnce(), { guards: [create(2)] });
    expect(await failureOf(api.post('/').asText())).toBeInstanceOf(HttpError);
    await played(Promise.all([api.get('/').asText(), api.post('/').asText()]));
    expect(times).toEqual([0, 5_000, 5_000]);
  });

  it('other callers wait for the pause even if there is no queue', async () => {
    const { api, times } = scripted(busyOnce(), { guards: [create()], retries: 0 });
    await failureOf(api.get('/').asText());
    expect(await played(Promise.all([api.get('/').asText(), api.post('/').asText()]))).toEqual(['1', '1']);
    expect(times).toEqual([0, 5_000, 5_000]);
  });

  it.each(ENDINGS)('%s() uses up no retry when the pause outlasts its own wait', async (ending) => {
    const guard = create();
    const { api, times } = scripted(busyOnce(), { guards: [guard], backOff: () => 100, retries: 1 });
    const outcome = ended(api.get('/'), ending).toPromise();
    await turn();
    guard.pauseFor(5_050);
    expect(await played(outcome)).not.toBeInstanceOf(Error);
    expect(times).toEqual([0, 5_050]);
  });

  it('a refusal ends the call if the pause is longer than its within', async () => {
    const guard = create();
    const { api, times } = scripted(busyOnce(), { guards: [guard] });
    const failure = failureOf(api.get('/').asText());
    await turn();
    guard.pauseFor('10m');
    expect(await played(failure)).toBeInstanceOf(RejectedExecutionException);
    expect(times).toEqual([0]);
  });
});

it('a 429 pauses each limiter of the client, and no other guard or key', async () => {
  const tenants = new GuardPerKey(() => limiter(1));
  const bulkheads = new GuardPerKey(() => new Bulkhead({ concurrency: 1 }));
  const guards = [new CircuitBreaker(), limiter(1), bulkheads.of('a'), tenants.of('a')];
  await failureOf(scripted(busyOnce(), { guards }).api.post('/').asText());
  expect(waitsBehind(...guards, tenants.of('b'))).toEqual([0, 5_000, 0, 5_000, 0]);
});

it.each<[string, () => Guard]>([
  ['a bulkhead', () => new Bulkhead({ concurrency: 1 })],
  ['the bulkhead of a key', () => new GuardPerKey(() => new Bulkhead({ concurrency: 1 })).of('a')],
])('a refusal by %s is not retried after a 429, which paused nothing', async (_, create) => {
  const guard = create();
  const { api } = scripted(busyOnce(), { guards: [guard], backOff: () => 100 });
  const outcome = api.get('/').asText().toPromise();
  await turn();
  clock.schedule(observe(new ManualUni().uni.guardedBy(guard)).cancel, 5_050);
  expect(await played(outcome)).toBeInstanceOf(RejectedExecutionException);
});
