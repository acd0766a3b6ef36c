// usage: node benchmarks/http.mjs [--calls 10000] [--rounds 7]
// HttpClient beside a bare fetch and ky, against one server on loopback. It needs a build.
// All three run in this process, in turns, so that all meet the same server and the same load on the machine.
import { equal } from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import ky from 'ky';

const { HttpClient } = createRequire(new URL('../package.json', import.meta.url))('mutiny-ts/http');

const IN_FLIGHT = 64;
const TARGETS = { bare: 0.9, ky: 1 };

const { values } = parseArgs({
  options: { calls: { type: 'string', default: '10000' }, rounds: { type: 'string', default: '7' } },
});
const [calls, rounds] = ['calls', 'rounds'].map((name) => {
  if (/^[1-9]\d*$/.test(values[name])) return Number(values[name]);
  throw new RangeError(`--${name} must be a whole number, 1 or more; got ${values[name]}`);
});

/** Each gives a function that fetches one user. Ours and ky keep their defaults: a timeout of 10 seconds, and two retries. */
const versions = {
  ours(baseUrl) {
    const api = new HttpClient({ baseUrl });
    return (id) => api.get('/users/:id', { params: { id } }).asJson();
  },

  // With a signal, as it takes to cancel a call. It has no timer.
  bare: (baseUrl) => async (id) => {
    const response = await fetch(`${baseUrl}/users/${id}`, { signal: new AbortController().signal });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return response.json();
  },

  ky(baseUrl) {
    const api = ky.create({ prefixUrl: baseUrl });
    return (id) => api.get(`users/${id}`).json();
  },
};

/** Makes all calls, `IN_FLIGHT` at a time, and gives the calls per second. */
async function rateOf(getUser) {
  let next = 0;
  const lane = async () => {
    while (next < calls) {
      const id = next++;
      equal((await getUser(id)).id, id);
    }
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
  return (calls * 1_000) / (performance.now() - start);
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

const server = fork(new URL('http-server.mjs', import.meta.url));
try {
  const [port] = await once(server, 'message', { signal: AbortSignal.timeout(30_000) });
  const names = Object.keys(versions);
  const clients = Object.fromEntries(names.map((name) => [name, versions[name](`http://127.0.0.1:${port}`)]));
  const rates = Object.fromEntries(names.map((name) => [name, []]));

  // One round that is not counted opens the connections, and warms up the code.
  for (const name of names) await rateOf(clients[name]);
  for (let round = 0; round < rounds; round++) {
    // Each round starts with another client, so that none always inherits the garbage of the same one.
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length];
      rates[name].push(await rateOf(clients[name]));
    }
  }

  console.log('| Peer | mutiny-ts, per second | Peer, per second | Share | Target |\n| --- | --- | --- | --- | --- |');
  for (const [peer, target] of Object.entries(TARGETS)) {
    const [ours, theirs] = [median(rates.ours), median(rates[peer])];
    console.log(`| ${[peer, ours.toFixed(0), theirs.toFixed(0), (ours / theirs).toFixed(2), target].join(' | ')} |`);
  }
} finally {
  if (server.kill()) await once(server, 'exit');
}
