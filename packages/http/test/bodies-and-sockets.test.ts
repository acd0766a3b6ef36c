import { TimeoutException } from 'mutiny-ts';
import { HttpError } from 'mutiny-ts/http';
import { observe } from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ended, ENDINGS, failureOf, played, turn } from './support/outcomes.js';
import { bodyOf, scripted } from './support/scripted-fetch.js';
import { answer, serve, stall, trickle, unfinished } from './support/servers.js';

useVirtualTime();

describe.each(ENDINGS)('%s()', (ending) => {
  it('times out each attempt after 10 seconds, and closes its socket', async () => {
    const server = await serve(stall);
    const failure = failureOf(ended(server.client({ retries: 1 }).get('/'), ending));
    for (const attempt of [1, 2]) {
      await server.received(attempt);
      clock.advanceBySync('10s');
    }
    expect(await failure).toBeInstanceOf(TimeoutException);
    await server.openSocketsFallTo(0);
  });

  it('closes the endless body of each failed attempt', async () => {
    const server = await serve(unfinished(503, 'x'.repeat(9_000)));
    expect((await failureOf(ended(server.client().get('/'), ending))).body).toHaveLength(8_192);
    await server.openSocketsFallTo(0);
    expect([server.requests.length, clock.pendingTasks()]).toEqual([3, 0]);
  });

  it.each([
    ['the headers', stall, 0],
    ["a failure's body", unfinished(500, 'x'), 1],
    ...(ending === 'asResponse' ? [] : [['the body', unfinished(200, 'x'), 1] as const]),
  ] as const)('closes its socket on a cancel while it waits for %s', async (_, fault, responses) => {
    const server = await serve(fault);
    const run = observe(ended(server.client().get('/'), ending));
    await Promise.all([server.received(1), server.answered(responses)]);
    run.cancel();
    await server.openSocketsFallTo(0);
    expect([run.signals, clock.pendingTasks()]).toEqual([[], 0]);
  });

  it.each(['cancel', 'timeout'])(
    'closes a response that comes after a %s, from a fetch that ignores the signal',
    async (end) => {
      const { response, state } = bodyOf([], 'stall');
      let respond!: (response: Response) => void;
      const { api } = scripted(() => new Promise((resolve) => (respond = resolve)), { retries: 0 });
      const run = observe(ended(api.get('/'), ending));
      if (end === 'cancel') run.cancel();
      else clock.advanceBySync('10s');
      respond(response);
      await turn();
      expect(state.isCancelled).toBe(true);
    },
  );
});

it('the timeout includes a body that is read whole, also if fetch ignores the signal', async () => {
  const server = await serve(unfinished(200, 'x'));
  let hasHeaders!: (value: unknown) => void;
  const headers = new Promise((resolve) => (hasHeaders = resolve));
  const deaf = (url: string) => fetch(url).finally(() => hasHeaders(true));
  const failure = failureOf(server.client({ retries: 0, fetch: deaf }).get('/').asText());
  await headers.then(turn);
  clock.advanceBySync('10s');
  expect(await failure).toBeInstanceOf(TimeoutException);
  await server.openSocketsFallTo(0);
});

it('a 400 whose body stalls is an HttpError with what came, and is not retried', async () => {
  const server = await serve(unfinished(400, 'why', { 'x-trace': 't' }));
  const failure = failureOf(server.client({ timeout: 500 }).put('/a').asJson());
  await server.answered(1);
  clock.advanceBySync(500);
  expect(await failure).toBeInstanceOf(HttpError);
  expect(await failure).toMatchObject({ status: 400, method: 'PUT', url: `${server.url}/a`, body: 'why' });
  expect((await failure).headers.get('x-trace')).toBe('t');
  await server.openSocketsFallTo(0);
});

it('a body that trickles is read whole', async () => {
  const api = (await serve(trickle('"é😀"'))).client();
  expect([await api.get('/').asJson(), await api.get('/').asText()]).toEqual(['é😀', '"é😀"']);
  expect([...(await api.get('/').asBytes())]).toEqual([...Buffer.from('"é😀"')]);
});

it.each(['asJson', 'asText', 'asBytes'] as const)(
  '%s() takes maxBytes, and past that fails and closes',
  async (ending) => {
    const server = await serve(answer(200, '1234'), unfinished(200, '12345'));
    const call = ended(server.client({ maxBytes: 4 }).get('/'), ending);
    await call;
    expect((await failureOf(call)).message).toMatch('maxBytes');
    await server.openSocketsFallTo(0);
    expect(server.requests).toHaveLength(2);
  },
);

it('discardBody() succeeds on a body that stalls, and closes it', async () => {
  const server = await serve(unfinished(200, 'x'));
  const result = server.client().post('/').discardBody().toPromise();
  await server.answered(1);
  expect(await played(result)).toBeUndefined();
  await server.openSocketsFallTo(0);
});

it("the body of asResponse() outlasts the timeout, but not the caller's signal", async () => {
  const server = await serve(unfinished(200, 'a'));
  const controller = new AbortController();
  const call = server.client().get('/', { signal: controller.signal }).asResponse();
  const [first, second] = [await call, await call];
  clock.advanceBySync('1h');
  server.requests[0].response.end('b');
  expect(await first.text()).toBe('ab');
  controller.abort();
  await failureOf(second.text());
  // The first is kept alive.
  await server.openSocketsFallTo(1);
});
