import { Bulkhead, CircuitBreaker, CircuitOpenException, RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import { useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ended, ENDINGS, failureOf, played, turn } from './support/outcomes.js';
import { scripted, status } from './support/scripted-fetch.js';

useVirtualTime();

it.each([
  [503, 'open'],
  [404, 'closed'],
  [200, 'closed'],
])('after a %i with no JSON, a breaker is %s', async (code, state) => {
  const breaker = new CircuitBreaker({ window: 1 });
  await failureOf(
    scripted(() => status(code), { guards: [breaker], retries: 0 })
      .api.get('/')
      .asJson(),
  );
  expect(breaker.state).toBe(state);
});

it.each(ENDINGS)('a breaker hears each attempt of %s(), and its refusal is not retried', async (ending) => {
  const { api, times } = scripted(() => status(503), { guards: [new CircuitBreaker({ window: 2 })], retries: 9 });
  expect(await played(ended(api.get('/'), ending))).toBeInstanceOf(CircuitOpenException);
  expect(times).toHaveLength(2);
});

it('a probe that an inner guard refuses decides nothing', async () => {
  const breaker = new CircuitBreaker({ window: 1 });
  const { api } = scripted(() => status(503), { guards: [breaker, new RateLimiter({ permits: 1, per: '1d' })] });
  await played(api.post('/').asText());
  for (let i = 0; i < 2; i++)
    expect(await failureOf(api.post('/').asText())).toBeInstanceOf(RejectedExecutionException);
  expect(breaker.state).toBe('half-open');
});

it('a retry that waits holds no place in a bulkhead', async () => {
  const { api } = scripted((attempt) => status(attempt === 1 ? 503 : 200), {
    guards: [new Bulkhead({ concurrency: 1 })],
  });
  const waiting = api.get('/').asText().toPromise();
  await turn();
  expect([await api.get('/').asText(), await played(waiting)]).toEqual(['', '']);
});
