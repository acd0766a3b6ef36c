import * as v from 'valibot';
import { z } from 'zod';
import { InvalidResponseError } from 'mutiny-ts/http';
import type { StandardSchema } from 'mutiny-ts/http';
import { useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { failureOf } from './support/outcomes.js';
import { scripted } from './support/scripted-fetch.js';
import { answer, serve } from './support/servers.js';

useVirtualTime();

describe.each<[string, StandardSchema]>([
  ['zod', z.object({ id: z.string().transform(Number) })],
  ['async zod', z.object({ id: z.string().transform(async (id) => Number(id)) })],
  ['valibot', v.object({ id: v.pipe(v.string(), v.transform(Number)) })],
  [
    'async valibot',
    v.objectAsync({
      id: v.pipeAsync(
        v.string(),
        v.transformAsync(async (id) => Number(id)),
      ),
    }),
  ],
])('a schema of %s', (_, schema) => {
  it('gives its output', async () => {
    const server = await serve(answer(200, '{"id":"7"}'));
    expect(await server.client().get('/').asJson(schema)).toEqual({ id: 7 });
  });

  it.each([
    ['{"id":7}', 'id: '],
    ['<html>', 'not JSON'],
    ['', 'empty'],
  ])('fails %p with its issues, and no retry', async (body, message) => {
    const server = await serve(answer(200, body));
    const failure = await failureOf(server.client().get('/').asJson(schema));
    expect(failure).toBeInstanceOf(InvalidResponseError);
    expect(failure.message).toMatch(message);
    expect([failure.issues.length, server.requests.length]).toEqual([1, 1]);
  });
});

it.each([
  ['null', null],
  ['false', false],
  ['\uFEFF0', 0],
])('the body %j is a result', async (body, value) => {
  expect(
    await scripted(() => new Response(body))
      .api.get('/')
      .asJson(),
  ).toBe(value);
});

it('an abort ends the wait for an async schema', async () => {
  const controller = new AbortController();
  const schema = z.any().refine(() => (controller.abort('stop'), new Promise(() => {})));
  const { api } = scripted(() => new Response('1'));
  expect(await failureOf(api.get('/', { signal: controller.signal }).asJson(schema))).toBe('stop');
});
