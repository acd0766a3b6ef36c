import { inspect } from 'node:util';
import fc from 'fast-check';
import { HttpClient } from 'mutiny-ts/http';
import type { HttpRequestOptions } from 'mutiny-ts/http';
import { useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ended, failureOf } from './support/outcomes.js';
import { scripted, status } from './support/scripted-fetch.js';
import { answer, reset, serve } from './support/servers.js';

useVirtualTime();

const ORIGIN = 'http://service.invalid';

async function urlOf(base: string, path: string, options?: HttpRequestOptions): Promise<string> {
  const { api, sent } = scripted(() => status(204), { baseUrl: ORIGIN + base });
  await api.get(path, options).discardBody();
  return sent[0].url;
}

it.each<[string, string, HttpRequestOptions, string]>([
  ['/v1', '/users', {}, '/v1/users'],
  ['/v1/', 'users', {}, '/v1/users'],
  ['/v1', '', {}, '/v1'],
  ['/v1?key=k', '/a?b=%7e', { query: { c: [1, true], d: null } }, '/v1/a?key=k&b=%7e&c=1&c=true'],
  ['/v1', `${ORIGIN}/next`, {}, '/next'],
  ['/v1', '/:id', { params: { id: '../a?b#c' } }, '/v1/..%2Fa%3Fb%23c'],
  ['/v1', '/:id', { params: { id: '%2e%2e' } }, '/v1/%252e%252e'],
  ['/v1', ':job:cancel', { params: { job: 'nightly' } }, '/v1/nightly:cancel'],
  ['/v1', ':job:cancel', { params: { job: 'http' } }, '/v1/http:cancel'],
])('under %p, %p with %j is %p', async (base, path, options, expected) => {
  expect(await urlOf(base, path, options)).toBe(ORIGIN + expected);
});

it('any text in params and query arrives as that text', async () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: 'grapheme' })).filter((value) => !/^\.{0,2}$/.test(value));
  const property = fc.asyncProperty(text, text, async (id, key) => {
    const url = new URL(await urlOf('/v1', '/:id/x', { params: { id }, query: { [key]: id } }));
    expect([url.pathname.split('/').map(decodeURIComponent), [...url.searchParams]]).toEqual([
      ['', 'v1', id, 'x'],
      [[key, id]],
    ]);
  });
  await fc.assert(property, { seed: 1 });
});

it.each(['', '.', '..', undefined, null, NaN, {}])('the parameter %p is refused', (id: any) => {
  expect(() => new HttpClient({ baseUrl: ORIGIN }).get('/:id', { params: { id } })).toThrow('params.id');
});

it.each([
  'http://other.invalid/',
  '//other.invalid',
  '\\\\other.invalid',
  '/\t/other.invalid',
  ' https://service.invalid',
  `${ORIGIN}:81/`,
  `${ORIGIN}@other.invalid`,
])('the path %j is refused, as it leads to another origin', (path) => {
  expect(() => new HttpClient({ baseUrl: ORIGIN }).get(path)).toThrow('origin');
});

it.each([
  ['a status', answer(404), 'asText'],
  ['a reset', reset, 'asText'],
  ['an answer that is no JSON', answer(200, '<'), 'asJson'],
  ['a long body', answer(200, 'long'), 'asBytes'],
  ['a long event', answer(200, 'data: long'), 'asEvents'],
] as const)('the failure for %s shows no secret', async (_, fault, ending) => {
  const server = await serve(fault);
  const api = server.client({
    baseUrl: server.url.replace('//', '//me:hunter2@'),
    headers: { key: 'hunter2' },
    maxBytes: 2,
  });
  const failure = await failureOf(ended(api.get('/?a=hunter2', { query: { b: 'x@hunter2' } }), ending));
  expect(inspect(failure, { depth: 9 })).not.toMatch('hunter2');
  expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa('me:hunter2')}`);
});

it.each<[string, object, object?]>([
  ['/a?key=hunter2', {}],
  ['/a?mail=me@hunter2', {}],
  ['http://me:hunter2@bad host/', {}],
  ['http://me:hunter2?x@bad host/', {}],
  ['http://me:hunter2@other.invalid/?a=hunter2', { baseUrl: ORIGIN }],
  ['//me:hunter2@service.invalid/a', { baseUrl: ORIGIN }, { params: { unused: 1 } }],
  ['me:hunter2@other.invalid', { baseUrl: ORIGIN }],
  [ORIGIN, {}, { headers: { key: 'hunter2\nx' } }],
  [ORIGIN, {}, { headers: ['key: hunter2'] }],
  [ORIGIN, {}, { query: 'a=hunter2' }],
])('the refusal of %p with %j shows no secret', async (path, client, options = {}) => {
  const failure = await failureOf((async () => void new HttpClient(client).get(path, options))());
  expect(inspect(failure)).not.toMatch('hunter2');
});
