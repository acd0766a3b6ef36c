// Runs in Chromium. Each scenario gives what it saw, and check-browser.mjs compares that with what it should be.
import { lines, Multi, TimeoutException, Uni } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import { HttpClient, HttpError, isTransient } from 'mutiny-ts/http';

const { Observable } = globalThis;
const list = (multi) => multi.collect().asList().toPromise();

const violations = [];
globalThis.addEventListener('securitypolicyviolation', (event) => violations.push(event.effectiveDirective));

const get = (path) =>
  Uni.createFrom().promise(async ({ signal }) => {
    const response = await fetch(path, { signal });
    if (!response.ok) throw new Error(`${path} answered ${response.status}`);
    return response.text();
  });

globalThis.scenarios = {
  retry: () => get('/flaky').onFailure().retry().withBackOff('5ms', '50ms').atMost(2).toPromise(),

  async timeout() {
    const failure = await get('/silent')
      .ifNoItem()
      .after('500ms')
      .fail()
      .toPromise()
      .catch((error) => error);
    return { timedOut: failure instanceof TimeoutException, request: await get('/closed/silent') };
  },

  async 'fetch body'() {
    const { body } = await fetch('/endless');
    const seen = [];
    for await (const line of Multi.createFrom().readableStream(body).plug(lines())) if (seen.push(line) === 3) break;
    return { seen, request: await get('/closed/endless') };
  },

  async 'HTTP client'() {
    const api = new HttpClient({ baseUrl: '/api', backOff: '5ms' });
    const failureOf = (request) =>
      request
        .asText()
        .onFailure()
        .recoverWithItem((failure) => failure);
    const missing = await failureOf(api.get('/missing'));
    return {
      user: await api.get('/users/:id', { params: { id: 7 } }).asJson(),
      missing: missing instanceof HttpError && missing.status,
      resetIsTransient: isTransient(await failureOf(api.get('/reset'))),
    };
  },

  async 'server-sent events'() {
    const events = await list(new HttpClient().get('/feed').asEvents().select().first(2));
    return { events: events.map(({ id, data }) => `${id}: ${data}`), request: await get('/closed/feed') };
  },

  async 'Observable as a source'() {
    const read = (observable) => Multi.createFrom().observable(observable);
    let teardowns = 0;
    const endless = new Observable((subscriber) => {
      subscriber.addTeardown(() => teardowns++);
      for (let n = 0; subscriber.active; n++) subscriber.next(n);
    });
    return {
      items: await list(read(Observable.from([1, 2]))),
      failure: await list(read(new Observable((subscriber) => subscriber.error('broken')))).catch((failure) => failure),
      endless: await list(read(endless).select().first(3)),
      teardowns,
    };
  },

  async 'Observable in flatMap'() {
    const target = new EventTarget();
    let heard = 0;
    const types = target.when('ping').map(({ type }) => (heard++, type));
    const items = list(
      Multi.createFrom()
        .item(1)
        .flatMap(() => types)
        .select()
        .first(2),
    );
    for (let n = 0; n < 4; n++) target.dispatchEvent(new Event('ping'));
    return { items: await items, heard };
  },

  async 'Observable of a Multi'() {
    let cancelled = false;
    const multi = Multi.createFrom()
      .range(0, 100)
      .onCancellation()
      .invoke(() => (cancelled = true));
    return { items: await Observable.from(multi).take(2).toArray(), cancelled };
  },

  // What Node's tables lack must not be refused where the host has it.
  async encodings() {
    const read = (encoding, ...bytes) =>
      list(Multi.createFrom().item(Uint8Array.from(bytes)).plug(lines({ encoding })));
    return (await Promise.all([read('euc-kr', 0x8c, 0x63), read('big5', 0x87, 0x40), read('gbk', 0xa2, 0xe3)])).flat();
  },

  async bus() {
    const bus = new EventBus();
    const orders = topic('orders', { distinct: true });
    const seen = [];
    bus.subscribe(orders, async ({ id }) => seen.push(id));
    for (const id of [1, 1, 2, 3]) await bus.publish(orders, { id });
    await bus.close();
    return seen;
  },

  // Breaks the policy once, on purpose. That shows it is in force, and that nothing broke it before.
  policy: () =>
    new Promise((resolve) => {
      globalThis.addEventListener('securitypolicyviolation', ({ blockedURI }) => {
        if (blockedURI === 'inline') resolve(violations);
      });
      const { document } = globalThis;
      document.head.append(Object.assign(document.createElement('style'), { textContent: 'p {}' }));
    }),
};
