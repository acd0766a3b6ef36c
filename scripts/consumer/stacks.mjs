// An exception of the library's shows the functions that awaited it, and none of the engine's.
import assert from 'node:assert/strict';
import { Bulkhead, Multi, Uni } from 'mutiny-ts';
import { HttpClient } from 'mutiny-ts/http';

const uni = Uni.createFrom();
const late = uni.nothing().ifNoItem().after(1).fail();
const lateStream = Multi.createFrom().nothing().ifNoItem().after(1).fail();
const full = new Bulkhead({ concurrency: 1 });
uni
  .nothing()
  .guardedBy(full)
  .subscribe()
  .with(() => {});
const api = new HttpClient({ fetch: async () => new Response('', { status: 404 }) });

const WAYS = {
  await: async function loadUser() {
    await late;
  },
  toPromise: async function loadUser() {
    await late.toPromise();
  },
  'a failure that is there at once': async function loadUser() {
    await uni.item(1).guardedBy(full);
  },
  forEach: async function loadUser() {
    await lateStream.forEach(() => {});
  },
  'for await': async function loadUser() {
    for await (const item of lateStream) void item;
  },
  'an async callback': () =>
    uni
      .promise(async function loadUser() {
        await late;
      })
      .toPromise(),
  HttpClient: async function loadUser() {
    await api.get('http://127.0.0.1/').asText();
  },
};

async function handleRequest(way) {
  await way();
}

// Only V8 lists the functions that await.
if (!globalThis.Bun) {
  for (const [name, way] of Object.entries(WAYS)) {
    const { stack, message } = await handleRequest(way).catch((failure) => failure);
    assert.match(stack, /loadUser[^]*handleRequest/, `${name}: ${stack}`);
    assert.ok(stack.includes(message) && !stack.includes('node_modules'), `${name}: ${stack}`);
  }
}
