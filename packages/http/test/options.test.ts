import { HttpClient } from 'mutiny-ts/http';
import { useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ENDINGS, played } from './support/outcomes.js';
import { scripted, status } from './support/scripted-fetch.js';
import { answer, serve } from './support/servers.js';

useVirtualTime();

it.each(
  Object.entries({
    timeout: 0,
    retries: -1,
    backOff: 'soon',
    within: NaN,
    guards: {},
    budget: 1,
    maxBytes: 0,
    fetch: 1,
    headers: 'a',
    retry: 1,
  }),
)('a %s of %p is refused by name, for a client and for a request', (name, value) => {
  expect(() => new HttpClient({ [name]: value })).toThrow(name);
  expect(() => new HttpClient().get('http://service.invalid', { [name]: value })).toThrow(name);
});

it.each<any>([{ json: 1, body: 'a' }, { body: { a: 1 } }, { json: Symbol() }, { idempotencyKey: '' }, { signal: {} }])(
  'a POST with %p is refused',
  (options) => {
    expect(() => new HttpClient().post('http://service.invalid', options)).toThrow(Object.keys(options)[0]);
  },
);

it("a request's options go over the client's, and the rest of RequestInit goes to fetch", async () => {
  const { api, sent } = scripted(() => status(503), { headers: { a: '1', b: '1', c: '1' }, retries: 5 });
  await played(
    api.request('put', '/', { headers: { B: '2', c: undefined }, retries: 0, json: null, redirect: 'manual' }).asText(),
  );
  expect(sent).toMatchObject([{ method: 'PUT', body: 'null', redirect: 'manual' }]);
  expect(Object.fromEntries(sent[0].headers)).toEqual({ a: '1', b: '2', 'content-type': 'application/json' });
});

it("with no options it uses the host's fetch, and Infinity lifts each limit", async () => {
  const { url } = await serve(answer(200, 'ok'));
  expect(await new HttpClient().get(url).asText()).toBe('ok');
  expect(
    await new HttpClient({ timeout: Infinity, within: Infinity, retries: Infinity, maxBytes: Infinity })
      .get(url)
      .asText(),
  ).toBe('ok');
});

it('nothing is sent without a subscription, and awaiting a request with no ending fails', async () => {
  const { api, sent } = scripted(() => status(200));
  for (const ending of ENDINGS) api.get('/')[ending]();
  await expect(Promise.resolve(api.post('/'))).rejects.toThrow('no ending');
  expect(sent).toEqual([]);
});

it("a client's name tells two services with one path apart in a timeout", async () => {
  const hanging = (name: string) =>
    new HttpClient({ name, baseUrl: 'http://service.invalid', fetch: () => new Promise(() => {}) })
      .get('/health')
      .asText();
  const both = hanging('users').and(hanging('carts')).ifNoItem().after(5).fail();
  const failure = await played(both.onFailure().recoverWithItem(String).toPromise());
  expect(failure).toContain('while waiting for users GET /health, carts GET /health');
});

it.each([7, ''])('a name of %p is refused', (name: any) =>
  expect(() => new HttpClient({ name })).toThrow('name must be'),
);
