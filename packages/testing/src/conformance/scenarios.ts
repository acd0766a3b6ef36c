import { garbageCollector } from './garbage-collector.js';
import type { Harness } from './harness.js';
import type { Probe, Script } from './probe.js';
import type { PublisherRule } from './rules.js';

/** Tries to make the publisher break one rule. If the rule cannot be tested, it returns the reason. */
type Scenario = (harness: Harness) => Promise<string | void>;

/** Longer than a publisher plausibly has in flight, and shorter than the 1,024 rounds after which a repeat yields. */
const LONG = 500;
/** In a shorter stream, all that is left might have been in flight at the cancel. */
const SHORTEST_TO_CUT = 10;
/** A call that holds the thread for this many milliseconds blocks. */
const BLOCKING = 1_000;

const requesting = (n: number): Script => ({ onSubscribe: (probe) => probe.request(n) });
const ONE_BY_ONE: Script = { ...requesting(1), onItem: (probe) => probe.request(1) };
const CANCELLING: Script = { onSubscribe: (probe) => probe.cancel() };

/** The probes find breaches of 1.1, 1.3, 1.7 and 1.9, and calls that throw, by themselves. */
export const SCENARIOS: Readonly<Record<PublisherRule, Scenario>> = {
  async '1.1'(harness) {
    const length = harness.length(6);
    const probe = await harness.start(length);
    await harness.linger();
    for (const [n, total] of [
      [1, 1],
      [2, 3],
    ]) {
      probe.request(n);
      await harness.expectItems(probe, Math.min(total, length), '3.8');
      await harness.linger();
    }
  },

  async '1.2'(harness) {
    for (const length of new Set([harness.length(1), harness.length(3)])) {
      const probe = await harness.start(length, requesting(10));
      if ((await harness.expectEnd(probe, 'completion', '1.2')) && probe.count !== length) {
        probe.blame('1.2', `it gave ${probe.count}, where the factory was asked for exactly ${length}`);
      }
    }
  },

  async '1.3'(harness) {
    const length = harness.length(4);
    await harness.expectItems(await harness.start(length, ONE_BY_ONE), length, '3.2');
    await harness.linger();
  },

  async '1.4'(harness) {
    const probe = await startFailing(harness);
    if (probe === undefined) return 'there is no failing publisher in the options';
    await harness.expectEnd(probe, 'failure', '1.4');
  },

  async '1.5'(harness) {
    // A publisher may need one more request to find out that it has no more.
    for (const length of new Set([0, harness.length(3)])) {
      await harness.expectEnd(await harness.start(length, requesting(length + 1)), 'completion', '1.5');
    }
  },

  async '1.6'(harness) {
    for (const probe of await startAndEnd(harness)) {
      await expectNoAnswer(harness, probe, '1.6', 'a request or a cancel after the end', () => {
        probe.request(1);
        if (harness.settings.strict) probe.request(0);
        probe.cancel();
      });
    }
  },

  async '1.7'(harness) {
    await startAndEnd(harness);
  },

  '1.8': (harness) => cancelMidway(harness, '1.8', LONG, 1),

  async '1.9'(harness) {
    const first = await harness.start(harness.length(3));
    // A publisher may refuse a second subscriber, but only with onSubscribe and then a failure.
    await harness.subscribe(first.publisher, `the second subscriber of ${first.subject}`, {});
    await harness.start(0);
    await startFailing(harness);
    await harness.linger();
  },

  async '3.2'(harness) {
    const length = harness.length(6);
    await harness.expectItems(await harness.start(length, ONE_BY_ONE), length, '3.2');
  },

  async '3.3'(harness) {
    const length = harness.length(20);
    if (length < 3) return 'the stream is too short to recurse';
    const probe = await harness.start(length, ONE_BY_ONE);
    await harness.expectItems(probe, length, '3.2');
    if (probe.deepest >= length)
      probe.blame('3.3', `onNext was on the stack ${probe.deepest} times, once for each item`);
  },

  async '3.4'(harness) {
    const probe = await harness.start(harness.length(3));
    expectPrompt(probe, '3.4', 'request(1)', () => probe.request(1));
  },

  async '3.5'(harness) {
    const probe = await startAndTakeOne(harness);
    expectPrompt(probe, '3.5', 'cancel()', () => probe.cancel());
  },

  async '3.6'(harness) {
    for (const probe of await startAndCancel(harness)) {
      await expectNoAnswer(harness, probe, '3.6', 'a request after the cancel', () => {
        probe.request(5);
        if (harness.settings.strict) probe.request(0);
      });
    }
  },

  async '3.7'(harness) {
    for (const probe of await startAndCancel(harness)) {
      await expectNoAnswer(harness, probe, '3.7', 'a second cancel', () => probe.cancel());
    }
  },

  async '3.8'(harness) {
    const length = harness.length(8);
    const requestTwice = (probe: Probe): void => [1, 2].forEach((n) => probe.request(n));
    const probe = await harness.start(length, {
      onSubscribe: requestTwice,
      onItem: (probe, count) => count === 1 && requestTwice(probe),
    });
    await harness.expectItems(probe, Math.min(6, length), '3.8');
    probe.request(2);
    await harness.expectItems(probe, length, '3.8');
  },

  async '3.9'(harness) {
    const length = harness.length(10);
    if (length === 0) return 'an empty stream may complete before it looks at a request';
    for (const n of [0, -1]) await harness.expectEnd(await harness.start(length, requesting(n)), 'failure', '3.9');
  },

  '3.12': (harness) => cancelMidway(harness, '3.12', Infinity, 3),

  async '3.13'(harness) {
    const collect = garbageCollector();
    if (collect === undefined) return 'this host cannot be asked to collect garbage';
    // The probe keeps the publisher alive, and nothing else.
    const probe = await startAndTakeOne(harness);
    // The stack trace of a failure can hold the subscriber, and the log holds the failure.
    if (probe.log.end === 'failure') return 'the stream failed before it could be cancelled';
    probe.close();
    for (let attempt = 0; attempt < 3; attempt++) {
      await harness.linger();
      collect();
      if (probe.subscriber?.deref() === undefined) return;
    }
    probe.blame('3.13', 'the subscriber is still reachable after the cancel');
  },

  async '3.17'(harness) {
    const length = harness.length(3);
    for (const n of [2 ** 31, 2 ** 32, Number.MAX_SAFE_INTEGER, Infinity]) {
      await harness.expectItems(await harness.start(length, requesting(n)), length, '3.17', true);
    }
    for (const n of [Number.MAX_SAFE_INTEGER, Infinity]) {
      const again = await harness.start(length, { ...requesting(n), onItem: (probe) => probe.request(n) });
      await harness.expectItems(again, length, '3.17', true);
    }
  },
};

async function startFailing(harness: Harness): Promise<Probe | undefined> {
  const { failing } = harness.settings;
  return failing && harness.subscribe(failing(), 'the failing publisher', requesting(LONG));
}

async function startAndTakeOne(harness: Harness): Promise<Probe> {
  const probe = await harness.start(harness.length(10), requesting(1));
  await harness.expectItems(probe, harness.length(1), '3.8');
  return probe;
}

/** Subscriptions that have completed or failed, and then had time for a stray signal. */
async function startAndEnd(harness: Harness): Promise<Probe[]> {
  const { skip } = harness.settings;
  const ended: Probe[] = [];
  for (const length of skip['1.5'] ? [] : new Set([0, harness.length(3)])) {
    const probe = await harness.start(length, requesting(length + 1));
    if (await harness.expectEnd(probe, 'completion', '1.5')) ended.push(probe);
  }
  const failed = skip['1.4'] ? undefined : await startFailing(harness);
  if (failed && (await harness.expectEnd(failed, 'failure', '1.4'))) ended.push(failed);
  await harness.linger();
  return ended;
}

/** Subscriptions with no open demand, one cancelled at its start and one after an item. */
async function startAndCancel(harness: Harness): Promise<Probe[]> {
  const early = await harness.start(harness.length(10), CANCELLING);
  const late = await startAndTakeOne(harness);
  late.cancel();
  await harness.linger();
  return [early, late];
}

async function cancelMidway(harness: Harness, rule: PublisherRule, demand: number, at: number): Promise<string | void> {
  const length = harness.length(LONG);
  const last = Math.min(at, length);
  const probe = await harness.start(length, {
    ...requesting(demand),
    onItem: (probe, count) => count === last && probe.cancel(),
  });
  await harness.expectItems(probe, last, demand === Infinity ? '3.17' : '3.8', true);
  await harness.linger();
  if (length < SHORTEST_TO_CUT) return harness.settings.strict ? undefined : 'the stream is too short to be cut off';
  if (!probe.log.cancelled) return;
  if (probe.count >= length) probe.blame(rule, `all ${length} items came, despite a cancel at item ${last}`);
  await expectNoAnswer(harness, probe, rule, 'time passing after the cancel', () => {});
}

async function expectNoAnswer(harness: Harness, probe: Probe, rule: PublisherRule, cause: string, act: () => void) {
  const { signals } = probe.log;
  act();
  await harness.linger();
  if (probe.log.signals > signals) probe.blame(rule, `${cause} brought another signal`);
}

function expectPrompt(probe: Probe, rule: PublisherRule, name: string, call: () => void): void {
  const start = Date.now();
  call();
  const millis = Date.now() - start;
  if (millis >= BLOCKING) probe.blame(rule, `${name} held the thread for ${millis} ms`);
}
