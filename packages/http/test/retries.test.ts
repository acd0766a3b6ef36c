import { BackOff, RetryBudget } from 'mutiny-ts';
import { HttpError, isTransient } from 'mutiny-ts/http';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ended, failureOf, played, turn } from './support/outcomes.js';
import { scripted, status } from './support/scripted-fetch.js';
import { answer, cutOff, reset, serve } from './support/servers.js';

useVirtualTime();

it.each([
  ...[408, 429, 500, 502, 503, 504].map((code) => [code, 3]),
  ...[400, 401, 404, 409, 501, 505].map((code) => [code, 1]),
])('the status %i takes %i attempts', async (code, attempts) => {
  const server = await serve(answer(code));
  const failure = await failureOf(server.client().get('/').asText());
  expect([failure.status, server.requests.length, isTransient(failure)]).toEqual([code, attempts, attempts > 1]);
  await server.openSocketsFallTo(0);
});

it.each([
  ['a reset', reset],
  ['a body that is cut off', cutOff('par')],
])('%s is retried', async (_, fault) => {
  const server = await serve(fault, fault, answer(200, 'whole'));
  expect(await server.client().get('/').asText()).toBe('whole');
  await server.openSocketsFallTo(0);
});

it.each([
  null,
  undefined,
  'text',
  new Error('fetch failed'),
  new TypeError('x is not a function'),
  new DOMException('', 'AbortError'),
])('%p is not transient', (failure) => {
  expect(isTransient(failure)).toBe(false);
});

it('a loop of redirects is not transient', async () => {
  const server = await serve(answer(302, '', { location: '/' }));
  expect(isTransient(await failureOf(server.client().get('/').asText()))).toBe(false);
});

it.each([
  ['get', 3],
  ['head', 3],
  ['put', 3],
  ['delete', 3],
  ['post', 1],
  ['patch', 1],
] as const)('%s() makes %i attempts', async (method, attempts) => {
  const { api, sent } = scripted(() => status(503));
  await played(api[method]('/').discardBody());
  expect(sent.map((init) => init.method)).toEqual(Array(attempts).fill(method.toUpperCase()));
});

it('idempotencyKey: true makes one key for each run, the same on each attempt', async () => {
  const server = await serve(reset, answer(200), answer(503), answer(200));
  const call = server
    .client()
    .post('/', { json: [1], idempotencyKey: true })
    .discardBody();
  await call;
  await call;
  const [a, b, c, d] = server.requests.map(({ headers }) => headers['idempotency-key']);
  expect([b, d, a === c]).toEqual([a, c, false]);
  expect(server.requests.map(({ body }) => body)).toEqual(Array(4).fill('[1]'));
});

it.each([
  ['a stream', () => new Blob(['once']).stream()],
  [
    'a generator',
    () =>
      (async function* () {
        yield Buffer.from('once');
      })(),
  ],
])('a body that is %s is sent only once, even with a key', async (_, body) => {
  const server = await serve(answer(503));
  const call = server.client().put('/', { body: body(), idempotencyKey: 'k' }).asText();
  expect(await failureOf(call)).toBeInstanceOf(HttpError);
  expect((await failureOf(call)).message).toMatch('only once');
  expect(server.requests).toMatchObject([{ body: 'once', headers: { 'idempotency-key': 'k' } }]);
});

describe.each(['asText', 'asLines', 'asEvents'] as const)('%s()', (ending) => {
  async function timesOf(options: object, headers = {}) {
    const { api, times } = scripted(() => status(503, headers));
    expect(await played(ended(api.get('/', options), ending))).toBeInstanceOf(HttpError);
    return times;
  }
  const backOff = BackOff.constant('25s');

  it('waits 300 ms, doubled and with jitter', async () => {
    const random = jest.spyOn(Math, 'random').mockReturnValue(1);
    expect(await timesOf({}).finally(() => random.mockRestore())).toEqual([0, 450, 1_350]);
  });

  it.each([
    ['follows a policy', { backOff }, {}, [0, 25_000, 50_000]],
    ['makes one attempt with no retries', { retries: 0 }, {}, [0]],
    ['starts no retry after a minute', { backOff, retries: Infinity }, {}, [0, 25_000, 50_000]],
    ['starts no retry after within', { backOff, within: '30s' }, {}, [0, 25_000]],
    ['honours Retry-After', { backOff, retries: 1 }, { 'retry-after': '40' }, [0, 40_000]],
    ['ignores a malformed Retry-After', { backOff, retries: 1 }, { 'retry-after': 'soon' }, [0, 25_000]],
    ['does not wait for a Retry-After of an hour', {}, { 'retry-after': '3600' }, [0]],
    [
      'stops when the budget is spent',
      { backOff, budget: new RetryBudget({ ratio: 1, minPerSecond: 0 }) },
      {},
      [0, 25_000],
    ],
  ])('%s', async (_, options, headers, times) => {
    expect(await timesOf(options, headers)).toEqual(times);
  });

  it('stops waiting to retry when its signal aborts', async () => {
    const { api, times } = scripted(() => status(503));
    const controller = new AbortController();
    const failure = failureOf(ended(api.get('/', { signal: controller.signal }), ending));
    await turn();
    controller.abort('stop');
    expect([await failure, times, clock.pendingTasks()]).toEqual(['stop', [0], 0]);
  });

  it('sends nothing if its signal has aborted', async () => {
    const { api, times } = scripted(() => status(200));
    expect([await failureOf(ended(api.get('/', { signal: AbortSignal.abort('stop') }), ending)), times]).toEqual([
      'stop',
      [],
    ]);
  });
});
