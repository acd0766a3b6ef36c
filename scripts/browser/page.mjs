// Runs in Chromium. Each scenario gives what it saw, and check-browser.mjs compares that with what it should be.
import { lines, Multi, TimeoutException, Uni } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';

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
