import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { DEFAULT_BUFFER_LIMIT } from '../../core/src/base/queues/overflow.js';
import fc from 'fast-check';
import { BackPressureFailure, Uni } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import type { SubscribeOptions } from 'mutiny-ts/bus';
import { busContract } from './contract.js';
import { gate, Log, never, range, watch } from './support.js';

// A million waiting publishes would take seconds.
jest.mock('../../core/src/base/queues/overflow.js', () => ({
  ...jest.requireActual('../../core/src/base/queues/overflow.js'),
  DEFAULT_BUFFER_LIMIT: 100,
}));

describe('the contract', () => busContract(async (options) => new EventBus(options)));

const oops = new Error('oops');
const numbers = topic<number>('numbers');
const keyed = topic<string>('keyed', { key: (event) => event[0] });
const group = { group: 'workers' };
let bus: EventBus;
beforeEach(() => void (bus = new EventBus()));

/** A handler whose calls end when the test says so. */
function stepper<T>() {
  const seen: T[] = [];
  let current = gate();
  return {
    seen,
    handler: (event: T) => (seen.push(event), (current = gate()).opened),
    step: () => (current.open(), turn()),
  };
}

describe('a full queue', () => {
  async function fill(options: SubscribeOptions) {
    const slow = stepper<number>();
    const subscription = bus.subscribe(numbers, slow.handler, { bufferSize: 2, ...options });
    await bus.publish(numbers, 0);
    await turn();
    const accepted: number[] = [];
    const publishes = [1, 2, 3, 4].map((n) => bus.publish(numbers, n).then(() => accepted.push(n)));
    await turn();
    return { ...slow, subscription, accepted, publishes };
  }

  it('delays each publish until there is room for it', async () => {
    const { accepted, step, subscription } = await fill({});
    expect(accepted).toEqual([1, 2]);
    await step();
    expect([accepted, subscription.dropped]).toEqual([[1, 2, 3], 0]);
  });

  it.each([
    ['drop-oldest', [0, 3, 4]],
    ['drop-newest', [0, 1, 2]],
  ] as const)('with %s loses events for that subscriber alone, and counts them', async (onOverflow, kept) => {
    const log = new Log<number>();
    const other = bus.subscribe(numbers, log.add);
    const { accepted, seen, step, subscription } = await fill({ onOverflow });
    expect([accepted, log.items]).toEqual([[1, 2, 3, 4], range(5)]);
    for (let i = 0; i < 4; i++) await step();
    expect([seen, subscription.dropped, other.dropped]).toEqual([kept, 2, 0]);
  });

  it('lets the waiting publishes through when its subscriber cancels', async () => {
    const { publishes, subscription } = await fill({});
    subscription.cancel();
    await Promise.all(publishes);
  });

  it('rejects the waiting publishes when a close gives up', async () => {
    const { publishes } = await fill({});
    const closing = bus.close({ signal: AbortSignal.abort(oops) });
    const rejected = { status: 'rejected', reason: oops };
    expect(await Promise.allSettled([closing, ...publishes.slice(2)])).toEqual([rejected, rejected, rejected]);
  });

  it('holds 1,024 events by default, and rejects a publish past the limit of those that wait', async () => {
    watch(bus.on(numbers), 0);
    for (let n = 1; n < 1_024 + DEFAULT_BUFFER_LIMIT; n++) void bus.publish(numbers, n);
    const last = bus.publish(numbers, 0);
    await expect(bus.publish(numbers, 0)).rejects.toBeInstanceOf(BackPressureFailure);
    expect(await Promise.race([last, 'waiting'])).toBe('waiting');
  });
});

describe('a handler that awaits a publish to a full topic', () => {
  const twice = async (publish: () => Promise<void>) => (await publish(), await publish());

  it.each<[string, (publish: () => Promise<void>) => unknown]>([
    ['before its first await', (publish) => Promise.all([publish(), publish()])],
    ['after its first await', async (publish) => (await turn(), await twice(publish))],
    ['in a then', (publish) => Promise.resolve().then(publish).then(publish)],
    ['in Promise.all', async (publish) => (await turn(), await Promise.all([publish(), publish()]))],
    [
      'in a later step of its Uni',
      (publish) =>
        Uni.createFrom()
          .item(0)
          .chain(() => turn())
          .chain(publish)
          .chain(publish),
    ],
    [
      'in an async step of its Uni',
      (publish) =>
        Uni.createFrom()
          .item(0)
          .chain(async () => (await turn(), await twice(publish))),
    ],
  ])(
    'does not deadlock on its own topic %s',
    async (_, republish) => {
      const log = new Log<number>();
      let next = 1;
      const publish = () => bus.publish(numbers, next++);
      bus.subscribe(numbers, (n) => (n === 0 ? republish(publish) : log.add(n)), { bufferSize: 1 });
      await bus.publish(numbers, 0);
      expect(await log.reaches(2)).toEqual([1, 2]);
    },
    1_000,
  );

  it('does not deadlock in a cycle of two topics', async () => {
    const topics = [numbers, topic<number>('others')];
    const log = new Log<number>();
    for (const [i, own] of topics.entries()) {
      const handler = async (n: number) => {
        await turn();
        if (n === 0) await twice(() => bus.publish(topics[1 - i], 1));
        log.add(n);
      };
      bus.subscribe(own, handler, { bufferSize: 1 });
    }
    await Promise.all(topics.map((each) => bus.publish(each, 0)));
    await log.reaches(6);
  });

  it('still waits for a subscriber that is only slow', async () => {
    const slow = stepper<string>();
    const accepted: number[] = [];
    bus.subscribe(keyed, slow.handler, { bufferSize: 1 });
    bus.subscribe(numbers, async () => {
      for (const n of range(5)) accepted.push((await bus.publish(keyed, 'a'), n));
    });
    await bus.publish(numbers, 0);
    for (let i = 0; i < 5; i++) await turn();
    expect(accepted).toEqual([0, 1]);
  });
});

describe('a group', () => {
  const publishAll = (...events: string[]) => (events.forEach((event) => void bus.publish(keyed, event)), turn());

  /** Leaves a1 under way in a member that has cancelled, with a2 and a3 behind it. */
  async function abandonKey() {
    const leaver = stepper<string>();
    const subscription = bus.subscribe(keyed, leaver.handler, group);
    await publishAll('a1', 'a2', 'a3');
    return { ...leaver, subscription };
  }

  it('keeps a key for a cancelled call until it ends, then hands it on', async () => {
    const { subscription, step } = await abandonKey();
    const log = new Log<string>();
    bus.subscribe(keyed, log.add, group);
    subscription.cancel();
    await publishAll('b1');
    expect(log.items).toEqual(['b1']);
    await step();
    expect(log.items).toEqual(['b1', 'a2', 'a3']);
  });

  it('does not leave a key with a Multi that has no demand', async () => {
    const { subscription, step } = await abandonKey();
    const stream = watch(bus.on(keyed, group), 1);
    await turn();
    const log = new Log<string>();
    bus.subscribe(keyed, log.add, group);
    subscription.cancel();
    await turn();
    await step();
    expect([...stream.log.items, ...log.items]).toEqual(['a2', 'a3']);
  });

  it('hands a key on when the member that was woken for it leaves', async () => {
    const { subscription, step } = await abandonKey();
    const second = bus.subscribe(keyed, () => {}, group);
    const log = new Log<string>();
    bus.subscribe(keyed, log.add, group);
    subscription.cancel();
    await turn();
    const stepped = step();
    await undefined;
    second.cancel();
    await stepped;
    expect(log.items).toEqual(['a2', 'a3']);
  });

  it('does not wake a Multi that has no demand in place of a free member', async () => {
    const log = new Log<number>();
    bus.subscribe(numbers, log.add, group);
    const stream = watch(bus.on(numbers, group), 1);
    await turn();
    // The request lets the Multi take the event that the handler is woken for.
    stream.subscription.request(1);
    for (const n of range(8)) {
      await bus.publish(numbers, n);
      await turn();
      expect(log.items.length + stream.log.items.length).toBe(n + 1);
    }
  });

  it('refuses a member with another overflow strategy', () => {
    bus.subscribe(numbers, () => {}, group);
    expect(() => bus.subscribe(numbers, () => {}, { ...group, onOverflow: 'drop-oldest' })).toThrow(RangeError);
  });

  it('handles the events of one key in order and one at a time, whoever joins or leaves', async () => {
    const action = fc.constantFrom('publish', 'publish', 'publish', 'finish', 'join', 'stream', 'request', 'leave');
    const scripts = fc.array(fc.tuple(action, fc.nat(5), fc.nat(3)), { maxLength: 80, size: 'max' });
    const property = fc.asyncProperty(scripts, async (script) => {
      const bus = new EventBus({ onError: (failure) => failures.push(failure) });
      const failures: unknown[] = [];
      const [published, started]: string[][] = [[], []];
      const busy = new Set<string>();
      const running: (() => void)[] = [];
      const members: { cancel(): void; request?(n: number): void }[] = [];
      const begin = (event: string) => void (busy.has(event[0]) ? failures.push(event) : started.push(event));
      const handler = async (event: string) => {
        begin(event);
        busy.add(event[0]);
        await new Promise<void>((resolve) => running.push(resolve));
        busy.delete(event[0]);
      };
      // This one stays, so that the group is never deserted.
      bus.subscribe(keyed, handler, { ...group, bufferSize: 2 });
      for (const [what, n, ticks] of script) {
        if (what === 'publish') void bus.publish(keyed, (published[published.length] = `${n % 3}:${published.length}`));
        if (what === 'finish') running.splice(n % running.length, 1)[0]?.();
        if (what === 'join') members.push(bus.subscribe(keyed, handler, { ...group, bufferSize: 1 }));
        if (what === 'stream') members.push(watch(bus.on(keyed, group).invoke(begin), 1).subscription);
        if (what === 'request') members[n % members.length]?.request?.(1);
        if (what === 'leave') members.splice(n % members.length, 1)[0]?.cancel();
        for (let i = 0; i < ticks; i++) await undefined;
      }
      for (await turn(); running.length > 0; await turn()) for (const finish of running.splice(0)) finish();
      const byKey = (events: string[]) => [...'012'].map((key) => events.filter((event) => event[0] === key));
      expect([failures, byKey(started)]).toEqual([[], byKey(published)]);
      await bus.close();
    });
    await fc.assert(property, { seed: 4, numRuns: 500 });
  }, 30_000);
});

describe('the host', () => {
  it('is given no timer', async () => {
    const spies = (['setTimeout', 'setInterval'] as const).map((name) => jest.spyOn(globalThis, name));
    bus.subscribe(numbers, () => turn(), { bufferSize: 1 });
    for (const n of range(5)) await bus.publish(numbers, n);
    await bus.close();
    const calls = spies.flatMap((spy) => spy.mock.calls as unknown[]);
    jest.restoreAllMocks();
    expect(calls).toEqual([]);
  });

  it("gives each subscriber its own AsyncLocalStorage store, not the publisher's", async () => {
    const storage = new AsyncLocalStorage<string>();
    const log = new Log<string | undefined>();
    const note = () => log.add(storage.getStore());
    storage.run('handler', () => bus.subscribe(numbers, note));
    storage.run('stream', () => watch(bus.on(numbers).invoke(note), 1));
    await turn();
    await storage.run('publisher', () => bus.publish(numbers, 0));
    expect(await log.reaches(2)).toEqual(['handler', 'stream']);
    storage.disable();
  });

  it('gets back the handler, the events and the abort listener after a cancel', async () => {
    const objects = topic<object>('objects', { key: () => 'same' });
    const { signal } = new AbortController();
    const refs: WeakRef<object>[] = [];
    const track = <T extends object>(value: T) => (refs.push(new WeakRef(value)), value);
    const subscriptions = range(2).map(() =>
      bus.subscribe(
        objects,
        track(() => never()),
        { ...group, signal },
      ),
    );
    void bus.publish(objects, {});
    for (let i = 0; i < 3; i++) void bus.publish(objects, track({}));
    await turn();
    void bus.publish(objects, track({}));
    for (const subscription of subscriptions) subscription.cancel();
    await turn();
    gc!();
    expect(refs.filter((ref) => ref.deref())).toEqual([]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    expect(subscriptions.map(({ dropped }) => dropped)).toEqual([0, 0]);
  });
});

describe('bad arguments', () => {
  const bad = (value: unknown) => value as any;
  const subscribe = (options: unknown) => bus.subscribe(numbers, () => {}, bad(options));

  it.each<[string, () => unknown]>([
    ['name', () => topic(bad(1))],
    ['distinct', () => topic('t', { distinct: bad('yes') })],
    ['retain', () => topic('t', { retain: bad(1) })],
    ['key', () => topic('t', { key: bad('id') })],
    ['onError', () => new EventBus({ onError: bad(1) })],
    ['transport', () => new EventBus({ transport: bad(never()) })],
    ['topic', () => bus.publish(bad('numbers'), 1)],
    ['handler', () => bus.subscribe(numbers, bad(undefined))],
    ['bufferSize', () => subscribe({ bufferSize: 0 })],
    ['onOverflow', () => subscribe({ onOverflow: 'drop' })],
    ['group', () => bus.on(numbers, { group: bad(1) })],
    ['signal', () => bus.close({ signal: bad({}) })],
    ['buffersize', () => subscribe({ buffersize: 1 })],
  ])('a wrong %s is refused by name', (name, call) => expect(call).toThrow(name));

  it.each(['key', 'distinct'])('a %s that throws rejects the publish, and nobody gets the event', async (option) => {
    const check = (...events: number[]) => {
      if (events.includes(1)) throw oops;
      return '';
    };
    const touchy = topic<number>('touchy', { [option]: check });
    const log = new Log<number>();
    bus.subscribe(touchy, log.add);
    await bus.publish(touchy, 0);
    await expect(bus.publish(touchy, 1)).rejects.toBe(oops);
    await bus.publish(touchy, 2);
    expect(await log.reaches(2)).toEqual([0, 2]);
  });
});

it('carries 100,000 events over 10 topics to 20 subscribers, some slow and one throwing', async () => {
  let failures = 0;
  bus = new EventBus({ onError: () => failures++ });
  const topics = range(10).map((i) => topic<number>(`topic ${i}`));
  const logs = range(20).map((i) => {
    const seen: number[] = [];
    bus.subscribe(topics[i % 10], (n) => {
      seen.push(n);
      if (i === 0) throw oops;
      return i % 3 === 0 && n % 20 === 0 ? turn() : undefined;
    });
    return seen;
  });
  for (const n of range(10_000)) await Promise.all(topics.map((each) => bus.publish(each, n)));
  await bus.close();
  for (const seen of logs) expect(seen.join()).toBe(range(10_000).join());
  expect(failures).toBe(10_000);
}, 30_000);

it('names the method that was called when a member of a group asks for another overflow strategy', async () => {
  const bus = new EventBus();
  const jobs = topic<number>('jobs');
  const options = { group: 'workers', onOverflow: 'drop-oldest' } as const;
  bus.subscribe(jobs, () => {}, { group: 'workers' });
  expect(() => bus.subscribe(jobs, () => {}, options)).toThrow(/^bus\.subscribe\(.*onOverflow must be/);
  await expect(bus.on(jobs, options).toUni().toPromise()).rejects.toThrow(/^bus\.on\(.*onOverflow must be/);
  await bus.close();
});

it.each<[string, () => unknown]>([
  ['retry.atMost must be a whole number', () => new EventBus().subscribe(topic('t'), never, { retry: {} as any })],
  [
    "there is no option 'backoff'",
    () => new EventBus().subscribe(topic('t'), never, { retry: { atMost: 1, backoff: 5 } as any }),
  ],
  ['deadLetter must be a topic', () => new EventBus().subscribe(topic('t'), never, { deadLetter: 'dead' as any })],
  [
    'deadLetter must be another topic',
    () => new EventBus().subscribe(topic('t'), never, { deadLetter: topic<any>('t') }),
  ],
  ['maxDeliveries must be a whole number', () => new EventBus().subscribe(topic('t'), never, { maxDeliveries: 0 })],
  ['partitions needs a key', () => topic('t', { partitions: 4 })],
  ['partitions must be a whole number from 1 to 1024', () => topic('t', { key: String, partitions: 0 })],
  ['schema must be a Standard Schema', () => topic('t', { schema: {} as any })],
])('says that %s', (message, misuse) => expect(misuse).toThrow(message));
