import { createParser } from 'eventsource-parser';
import fc from 'fast-check';
import { BackOff } from 'mutiny-ts';
import { InvalidResponseError } from 'mutiny-ts/http';
import { useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { failureOf, listOf, played, turn, watch } from './support/outcomes.js';
import { bodyOf, scripted, status } from './support/scripted-fetch.js';
import { reset, serve, trickle, unfinished } from './support/servers.js';

useVirtualTime();

const eventsOf = (chunks: (string | Uint8Array)[]) =>
  listOf(
    scripted(() => bodyOf(chunks).response)
      .api.get('/')
      .asEvents(),
  );

it('gives the events of eventsource-parser, however the bytes are split', async () => {
  const field = fc.tuple(
    fc.constantFrom('data', 'data', 'event', 'id', 'retry', '', 'Data', ' data'),
    fc.constantFrom(':', ': ', ':  ', ''),
    fc.constantFrom('', 'a', 'é😀', '1', 'a:b', '\0', '\uFEFF'),
  );
  const line = fc
    .tuple(fc.oneof(fc.constant(['']), field, field), fc.constantFrom('\n', '\r', '\r\n'))
    .map((parts) => parts.flat().join(''));
  const property = fc.asyncProperty(
    fc.array(line, { maxLength: 40, size: 'max' }),
    fc.array(fc.nat(12), { maxLength: 60, size: 'max' }),
    async (lines, sizes) => {
      const bytes = Buffer.from(lines.join('') + 'data: cut off');
      const expected: object[] = [];
      // It gives only an event's own id, where the standard keeps the last one.
      const parser = createParser({
        onEvent: ({ event, data, id }) =>
          expected.push({ type: event || 'message', data, ...(id === undefined ? {} : { id }) }),
      });
      parser.feed(new TextDecoder().decode(bytes));
      let at = 0;
      expect(
        await eventsOf([...sizes.map((size) => bytes.subarray(at, (at += size))), bytes.subarray(at)]),
      ).toMatchObject(expected);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

it.each([
  ['\uFEFFid: 1\ndata\n\ndata\n\n', ['1', '1']],
  ['id: 1\n\ndata\n\nid\ndata\n\n', ['1', '']],
  ['id: 1\nid: \0\ndata\n\n', ['1']],
])('the events of %j have the ids %j', async (text, ids) => {
  expect((await eventsOf([text])).map(({ id }) => id)).toEqual(ids);
});

it('resumes with the id of the last whole event, and completes at the end of the body', async () => {
  const server = await serve(unfinished(200, 'id: é\ndata: a\n\nid: 2\ndata: cut'), reset, trickle('data: b\n\n'));
  const events = server
    .client()
    .get('/')
    .asEvents()
    .invoke(() => server.requests[0].response.destroy());
  expect(await listOf(events)).toEqual(['a', 'b'].map((data) => ({ type: 'message', data, id: 'é' })));
  expect(server.requests.map(({ headers }) => headers['last-event-id'])).toEqual([undefined, 'Ã©', 'Ã©']);
  await server.openSocketsFallTo(0);
});

it.each([1, 2, 3])('loses no event when the connection fails behind a demand of %i', async (demand) => {
  const all = ['1', '2', '3', '4'];
  const { api, sent } = scripted((attempt) => {
    const rest = all.slice(Number(sent.at(-1)!.headers.get('last-event-id')));
    return bodyOf([rest.map((id) => `id: ${id}\ndata\n\n`).join('')], attempt === 1 ? 'reset' : 'close').response;
  });
  const seen = watch(api.get('/').asEvents(), demand);
  await played(turn());
  seen.request(9);
  await played(turn());
  expect([seen.items.map(({ id }) => id), seen.end]).toEqual([all, 'completed']);
});

it("waits the server's retry, and counts retries and within from the first failure since the last event", async () => {
  const respond = (attempt: number) =>
    attempt <= 3 ? bodyOf(['retry: 40000\ndata\n\n'], 'reset').response : status(503);
  const { api, times } = scripted(respond, { backOff: BackOff.constant('50s') });
  expect(await played(listOf(api.get('/').asEvents()))).toMatchObject({ status: 503 });
  expect(times).toEqual([0, 40_000, 80_000, 120_000]);
});

it.each([
  ['one line', `data: ${'x'.repeat(99)}`],
  ['many lines', 'data: x\n'.repeat(99)],
])('an event of %s past maxBytes fails the stream, and closes it', async (_, long) => {
  const server = await serve(unfinished(200, 'data: fits\n\n'.repeat(9) + long));
  const seen = watch(server.client({ maxBytes: 50 }).get('/').asEvents(), 99);
  await server.received(1);
  await server.openSocketsFallTo(0);
  expect([seen.items.length, server.requests.length, String(seen.end)]).toEqual([
    9,
    1,
    expect.stringContaining('maxBytes'),
  ]);
});

it('a page of HTML fails the stream, and is closed', async () => {
  const server = await serve(unfinished(200, '<', { 'content-type': 'text/html' }));
  expect(await failureOf(listOf(server.client().get('/').asEvents()))).toBeInstanceOf(InvalidResponseError);
  await server.openSocketsFallTo(0);
});

describe('with reconnect', () => {
  const follow = (bodies: string[][], options = {}) => {
    const { api, sent } = scripted((n) => (n > bodies.length ? status(204) : bodyOf(bodies[n - 1]).response), options);
    return { sent, events: api.get('/').asEvents({ reconnect: true }) };
  };

  it('resumes after a clean end, also inside an event, until a 204', async () => {
    const { sent, events } = follow([['id: 1\ndata: a\n\nid: 2\ndata: cut'], ['id: 2\ndata: b\n\n']]);
    expect(await played(listOf(events))).toMatchObject([{ data: 'a' }, { data: 'b' }]);
    expect(sent.map(({ headers }) => headers.get('last-event-id'))).toEqual([null, '1', '2']);
  });

  it('takes a heartbeat as a sign that the feed is well', async () => {
    const { sent, events } = follow(Array(5).fill([': ping\n']), { retries: 1 });
    expect([await played(listOf(events)), sent.length]).toEqual([[], 6]);
  });

  it('gives up on a server that ends each response at once', async () => {
    const { sent, events } = follow([[], [], [], []]);
    expect(String(await played(failureOf(events.collect().asList())))).toContain('the server ended the feed');
    expect(sent).toHaveLength(3);
  });

  it.each<[string, any]>([
    ['post', { reconnect: true }],
    ['get', { reconnect: 'yes' }],
    ['get', { reconect: true }],
  ])('refuses a %s with %p', (method, options) => {
    expect(() =>
      scripted(() => status(204))
        .api[method]('/')
        .asEvents(options),
    ).toThrow('reconnect');
  });
});
