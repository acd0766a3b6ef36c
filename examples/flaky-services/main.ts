// Calls HTTP services that answer 500 or 429, stall and reset connections. Run it with `npm start`.
// The chains are in client.ts, page.ts and catalog.ts.
import { setTimeout as sleep } from 'node:timers/promises';
import { CompositeException, Infrastructure } from 'mutiny-ts';
import { Gauge, streamCatalog } from './catalog.js';
import { check } from './check.js';
import { get } from './client.js';
import { loadPage, loadSidebar } from './page.js';
import { seededRandom } from './random.js';
import { RETRY_AFTER_SECONDS } from './services.js';
import { openShop, type Shop } from './shop.js';
import { explain, startTimeline } from './timeline.js';

const USER_ID = 7;
const PRODUCTS = 300;

async function showPage(shop: Shop) {
  const log = startTimeline('1. A page from three services: a timeout per attempt, back-off with jitter, a fallback');

  const [user, orders, offers] = await loadPage(shop, USER_ID, log);

  log('page', `${user.name} ordered ${orders.join(' and ')}, and is offered ${offers.join(' and ')}`);
  check('the user and the orders arrived', [user, orders], [{ id: USER_ID, name: 'Customer 7' }, ['kettle', 'teapot']]);
  check('the offers are the fallback', offers, ['free delivery']);
  check('offers was tried once and retried three times', shop.offers.faults.length, 4);
}

async function showCompositeFailure(shop: Shop) {
  const log = startTimeline('2. Two services that are down: one failure that tells of both');
  let causes: string[] = [];

  try {
    await loadSidebar(shop, USER_ID);
  } catch (failure) {
    if (!(failure instanceof CompositeException)) throw failure;
    causes = failure.errors.map(explain);
    log('sidebar', `${failure.name} of ${causes.join(' and ')}`);
  }

  check('both causes are there, in the order of the calls', causes, ['HTTP 500', 'connection reset']);
}

async function showStream(shop: Shop) {
  const log = startTimeline(`3. ${PRODUCTS} records through merge(8)`);
  const inFlight = new Gauge();
  const ids: number[] = [];

  for await (const product of streamCatalog(shop, PRODUCTS, inFlight)) {
    ids.push(product.id);
    if (ids.length % 100 === 0) log('catalog', `${ids.length} records, ${shop.catalog.faults.length} faults so far`);
  }

  ids.sort((a, b) => a - b);
  check('every record arrived once', ids, [...Array(PRODUCTS).keys()]);
  check('eight calls ran at once, and never more', inFlight.peak, 8);
  check('the stream met errors, stalls and resets', new Set(shop.catalog.faults), new Set(['error', 'stall', 'reset']));
}

async function showRetryAfter(shop: Shop) {
  const log = startTimeline(`4. A 429 with Retry-After: ${RETRY_AFTER_SECONDS}, which outlasts the back-off`);

  await get<number>(shop.stock, 1, log);

  const [refused, retried] = shop.stock.arrivals;
  const gap = retried - refused;
  log('stock', `the server saw the retry ${Math.round(gap)} ms after its 429`);
  check('the retry did not come early', gap >= RETRY_AFTER_SECONDS * 1_000, true);
}

async function showNothingIsLeft(shop: Shop) {
  console.log('\n5. Afterwards');
  const openStalls = () => shop.orders.openStalls() + shop.catalog.openStalls();

  // A server hears of a hang-up a moment after the client makes it.
  for (let tries = 0; openStalls() > 0 && tries < 200; tries++) await sleep(10);

  check('every timeout hung up on its stalled request', openStalls(), 0);
}

Infrastructure.setRandom(seededRandom());

const shop = await openShop();
try {
  await showPage(shop);
  await showCompositeFailure(shop);
  await showStream(shop);
  await showRetryAfter(shop);
  await showNothingIsLeft(shop);
} finally {
  for (const service of Object.values(shop)) service.stop();
}
console.log(process.exitCode ? '\nSome checks failed.' : '\nAll checks passed.');
