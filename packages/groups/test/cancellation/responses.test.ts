import { once } from 'node:events';
import { createServer } from 'node:http';
import type { ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Multi, Uni } from 'mutiny-ts';
import { start } from '../support/clean-ups.js';
import { never } from '../support/values.js';

// The server sends half of each body, and the rest only when a test says so.
let latest: ServerResponse;
const server = createServer((_, response) => (latest = response).write('{'));
let url: string;
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

const uni = Uni.createFrom();
const get = uni.promise(({ signal }) => fetch(url, { signal }));
type Read = (response: Response) => Promise<any>;

/** Runs a chain until its callback has a response, and cancels it. */
async function interrupt(chain: (read: Read) => any, read: Read): Promise<Response> {
  let run: { cancel(): void };
  const response = await new Promise<Response>(
    (resolve) => (run = start(chain((given) => (resolve(given), read(given))))),
  );
  run!.cancel();
  return response;
}

async function expectOpen(response: Response): Promise<void> {
  latest.end('}');
  expect(await response.json()).toEqual({});
}

describe.each<[string, Read]>([
  ['reads its body', (response) => response.json()],
  ['has not touched its body', never],
])('a cancel closes the response of a callback that %s', (_, read) => {
  it.each<[string, (read: Read) => unknown]>([
    ['chain', (read) => get.chain(read)],
    ['call', (read) => get.call(read)],
    ['onItemOrFailure', (read) => get.onItemOrFailure().transformToUni((response) => read(response!))],
    ['a retry and a timeout', (read) => get.ifNoItem().after('1m').fail().onFailure().retry().atMost(1).chain(read)],
    ['an outer signal', (read) => uni.deferred(({ signal }) => uni.promise(() => fetch(url, { signal }))).chain(read)],
    ['a zip', (read) => Uni.zip().unis(get, uni.item(1)).withUni(read)],
    [
      'steps',
      (read) =>
        uni.steps(function* () {
          const response = yield* get;
          yield* uni.promise(() => read(response));
        }),
    ],
    ['transformToMulti', (read) => get.onItem().transformToMulti(read)],
    [
      'a merge',
      (read) =>
        Multi.createFrom()
          .item(url)
          .flatMap((to, { signal }) => fetch(to, { signal }))
          .concatMap(read),
    ],
    [
      'a merge and toUni',
      (read) =>
        Multi.merge()
          .streams(get, never())
          .toUni()
          .chain((response) => read(response!)),
    ],
    ['a resource', (read) => uni.resource(get, read).withFinalizer(() => {})],
    [
      "a Multi's resource",
      (read) =>
        Multi.createFrom()
          .resourceFromUni(() => get, read)
          .withFinalizer(() => {}),
    ],
    [
      'a deferred Multi',
      (read) =>
        Multi.createFrom()
          .deferred(({ signal }) => fetch(url, { signal }))
          .call(read),
    ],
    ['forEach', (read) => uni.promise(({ signal }) => get.toMulti().forEach(read, { signal }))],
  ])('through %s', async (_, chain) => {
    await interrupt(chain, read);
    await once(latest, 'close');
    expect(latest.writableEnded).toBe(false);
  });
});

it('closes an unread response that was fetched with no signal', async () => {
  await interrupt((read) => uni.promise(() => fetch(url)).chain(read), never);
  await once(latest, 'close');
  expect(latest.writableEnded).toBe(false);
});

describe('a cancel leaves a response open', () => {
  it.each<[string, (read: Read) => unknown]>([
    ['memoize', (read) => get.memoize().indefinitely().chain(read)],
    ['cache', (read) => get.toMulti().cache().concatMap(read)],
    ['broadcast', (read) => get.toMulti().broadcast().toAllSubscribers().concatMap(read)],
  ])('that %s shares', async (_, chain) => expectOpen(await interrupt(chain, never)));

  it('that the consumer has, even if it enters another chain', async () => {
    const response = await get;
    await expectOpen(await interrupt((read) => uni.promise(async () => response).chain(read), never));
  });

  it.each<[string, (passOn: (response: Response) => Multi<Response>) => Multi<Response>]>([
    ['concatMap', (passOn) => get.toMulti().concatMap(passOn)],
    ['transformToMulti', (passOn) => get.onItem().transformToMulti(passOn)],
  ])('that %s has passed on', async (_, chain) => {
    await expectOpen((await chain((response) => Multi.concat().streams([response], never())).toUni())!);
  });
});
