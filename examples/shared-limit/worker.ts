import { Multi } from 'mutiny-ts';
import { HttpClient } from 'mutiny-ts/http';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import { createClient } from 'redis';
import { CALLS_PER_WORKER, LIMIT } from './limit.js';

const [url, baseUrl, name] = process.argv.slice(2);
const client = await createClient({ url }).on('error', console.error).connect();

// The service counts a call when it arrives, which is later than its start. A longer span leaves room for that.
const per = LIMIT.per * 1.25;
// Every worker gives the same name, so they share the permits.
const limiter = new RedisRateLimiter({ client, name: 'quotes', permits: LIMIT.permits, per, queue: 100 });
const api = new HttpClient({ baseUrl, guards: [limiter] });

const quotes = await Multi.createFrom()
  .range(0, CALLS_PER_WORKER)
  .onItem()
  .transformToUni((id) => api.get('/quotes/:id', { params: { id } }).asText())
  .merge(4)
  .collect()
  .asList();

console.log(`${name} got ${quotes.length} quotes`);
await client.close();
