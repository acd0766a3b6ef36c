import { randomUUID } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { IllegalStateException, Infrastructure, Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import { topic } from 'mutiny-ts/bus';
import type { BusOptions, DeadLetter, EventBus, SubscribeOptions, Topic, TopicOptions } from 'mutiny-ts/bus';
import * as v from 'valibot';
import { z } from 'zod';
import { gate, Log, never, range, watch } from './support.js';

/** What a bus does on any transport. It waits on conditions alone, and its events survive JSON. */
export function busContract(makeBus: (options: BusOptions) => Promise<EventBus>): void {
  const oops = new Error('oops');
  const fresh = <T = number>(options?: TopicOptions<T>) => topic<T>(`contract.${randomUUID()}`, options);
  const buses: EventBus[] = [];
  let bus: EventBus;

  async function useBus(options: BusOptions): Promise<void> {
    buses.push((bus = await makeBus(options)));
  }

  async function subscribe<T>(to: Topic<T>, handler: (event: T, scope: Scope) => unknown, options?: SubscribeOptions) {
    const subscription = bus.subscribe(to, handler, options);
    await subscription.ready;
    return subscription;
  }

  async function listen<T>(to: Topic<T>, options?: SubscribeOptions): Promise<Log<T>> {
    const log = new Log<T>();
    await subscribe(to, log.add, options);
    return log;
  }

  const publishAll = <T>(to: Topic<T>, events: T[]) => Promise.all(events.map((event) => bus.publish(to, event)));

  /** A Multi has no `ready`, so the retained event 0 shows that it has joined. */
  async function stream(demand: number) {
    const numbers = fresh({ retain: true });
    await bus.publish(numbers, 0);
    const watcher = watch(bus.on(numbers), demand);
    await watcher.log.reaches(1);
    return { numbers, ...watcher };
  }

  /** Resolves once a handler is in a call that never ends. */
  async function stuck(options?: SubscribeOptions) {
    const numbers = fresh();
    const signals = new Log<AbortSignal>();
    const subscription = await subscribe(numbers, (_, { signal }) => (signals.add(signal), never()), options);
    await publishAll(numbers, [0, 1]);
    await signals.reaches(1);
    return { numbers, signals: signals.items, subscription };
  }

  beforeEach(() => useBus({}));
  afterEach(async () => {
    await Promise.allSettled(buses.splice(0).map((made) => made.close({ signal: AbortSignal.abort() })));
    Infrastructure.reset();
  });

  describe('an event that fails', () => {
    let errors: Log<[unknown, unknown]>;
    beforeEach(() => {
      errors = new Log();
      return useBus({ onError: (failure, { event }) => errors.add([failure, event]) });
    });
    const failsOn = (bad: number) => (n: number) => n === bad && Promise.reject(oops);

    it('is retried in its place, with the waits of the back-off, and onError hears nothing', async () => {
      const [numbers, calls, rounds] = [fresh(), new Log<number>(), [] as number[]];
      const handler = (n: number) => (calls.add(n), calls.items.length < 3 && Promise.reject(oops));
      await subscribe(numbers, handler, { retry: { atMost: 2, backOff: ({ retry }) => (rounds.push(retry), 1) } });
      await publishAll(numbers, [0, 1]);
      expect([await calls.reaches(4), rounds, errors.items]).toEqual([[0, 0, 0, 1], [0, 1], []]);
    });

    it.each([undefined, 4])('keeps its key while it waits, with %s partitions', async (partitions) => {
      const [numbers, calls] = [fresh({ key: () => 'one', partitions }), new Log<number>()];
      const handler = (n: number) => (calls.add(n), calls.items.length === 1 && Promise.reject(oops));
      for (let i = 0; i < 2; i++) await subscribe(numbers, handler, { group: 'g', retry: { atMost: 1, backOff: 20 } });
      await publishAll(numbers, [0, 1, 2]);
      expect(await calls.reaches(4)).toEqual([0, 0, 1, 2]);
    });

    it('becomes a dead letter after its last attempt, of which onError hears', async () => {
      const [numbers, dead] = [fresh(), fresh<DeadLetter>()];
      const letters = await listen(dead);
      await subscribe(numbers, failsOn(1), { group: 'g', retry: { atMost: 2 }, deadLetter: dead });
      await publishAll(numbers, [0, 1, 2]);
      expect(await letters.reaches(1)).toEqual([
        { event: 1, topic: numbers.name, group: 'g', attempts: 3, failure: { name: 'Error', message: 'oops' } },
      ]);
      expect(errors.items).toEqual([[oops, 1]]);
    });

    it('is logged, and does not end the process, if it becomes a dead letter and there is no onError', async () => {
      const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
      await useBus({});
      const [numbers, dead] = [fresh(), fresh<DeadLetter>()];
      const letters = await listen(dead);
      await subscribe(numbers, failsOn(0), { deadLetter: dead });
      await bus.publish(numbers, 0);
      await letters.reaches(1);
      expect(logged.mock.calls).toEqual([[expect.stringContaining('goes to its dead letters'), oops]]);
      logged.mockRestore();
    });

    it('is stored as a dead letter also while the bus closes', async () => {
      const [numbers, dead] = [fresh(), fresh<DeadLetter>()];
      const letters = await listen(dead, { group: 'keeper' });
      await subscribe(numbers, failsOn(0), { retry: { atMost: 1, backOff: 20 }, deadLetter: dead });
      await bus.publish(numbers, 0);
      await bus.close();
      // Where a group outlasts its bus, it may be a later member that gets it.
      await useBus({});
      await subscribe(dead, letters.add, { group: 'keeper' });
      expect(await letters.reaches(1)).toMatchObject([{ event: 0, attempts: 2 }]);
    });

    it('is in its dead letter as it was published, so that a replay transforms it once', async () => {
      const [numbers, dead] = [fresh({ schema: z.number().transform((n) => n * 100) }), fresh<DeadLetter>()];
      const letters = await listen(dead);
      await subscribe(numbers, failsOn(500), { deadLetter: dead });
      await bus.publish(numbers, 5);
      expect(await letters.reaches(1)).toMatchObject([{ event: 5 }]);
    });

    it('goes to another member if its own is cancelled while it waits for a retry', async () => {
      const [numbers, waiting] = [fresh({ key: () => 'one' }), gate()];
      const retry = { atMost: 1, backOff: () => (waiting.open(), 3_600_000) };
      const first = await subscribe(numbers, failsOn(1), { group: 'g', retry });
      await publishAll(numbers, [1, 2]);
      await waiting.opened;
      const log = await listen(numbers, { group: 'g' });
      first.cancel();
      expect(await log.reaches(2)).toEqual([1, 2]);
    });

    it('is not retried if it failed because the bus is closing', async () => {
      const [numbers, next, closing] = [fresh(), fresh(), gate()];
      await subscribe(numbers, async (n) => (await closing.opened, bus.publish(next, n)), {
        group: 'g',
        retry: { atMost: Infinity },
      });
      await bus.publish(numbers, 0);
      const closed = bus.close();
      closing.open();
      await closed;
      expect(errors.items).toEqual([[expect.any(IllegalStateException), 0]]);
    });

    it('is reported again if its dead letter is refused', async () => {
      const [numbers, dead] = [fresh(), fresh<any>({ schema: z.never() })];
      await subscribe(numbers, failsOn(0), { deadLetter: dead });
      await bus.publish(numbers, 0);
      const [, [failure, event]] = await errors.reaches(2);
      expect([String(failure), event]).toEqual([expect.stringContaining('could not be stored'), 0]);
    });

    it('is no dead letter if its wait for a retry is cancelled', async () => {
      const [numbers, dead, waiting] = [fresh(), fresh<DeadLetter>(), gate()];
      const letters = await listen(dead);
      const retry = { atMost: 1, backOff: () => (waiting.open(), 3_600_000) };
      const subscription = await subscribe(numbers, failsOn(0), { retry, deadLetter: dead });
      await bus.publish(numbers, 0);
      await waiting.opened;
      subscription.cancel();
      await bus.close();
      expect([letters.items, errors.items]).toEqual([[], []]);
    });
  });

  describe('a schema', () => {
    it('makes publish refuse an event that does not fit', async () => {
      const orders = fresh({ schema: v.object({ id: v.number() }) });
      const log = await listen(orders);
      const failure = await bus.publish(orders, { id: '7' } as any).catch((failure) => failure);
      expect([failure.name, failure.message, failure.issues.length]).toEqual([
        'InvalidEventError',
        expect.stringContaining('id: '),
        1,
      ]);
      await bus.publish(orders, { id: 8 });
      expect(await log.reaches(1)).toEqual([{ id: 8 }]);
    });

    it('gives subscribers its output, applied once', async () => {
      const numbers = fresh({ schema: z.number().transform((n) => n * 2) });
      const log = await listen(numbers);
      await bus.publish(numbers, 1);
      expect(await log.reaches(1)).toEqual([2]);
    });

    it('keeps the order if it is asynchronous, and close waits for it', async () => {
      const slow = gate();
      const numbers = fresh({ schema: z.number().refine(async (n) => (n === 0 && (await slow.opened), n !== 1)) });
      const log = await listen(numbers);
      const results = Promise.allSettled([0, 1, 2].map((n) => bus.publish(numbers, n)));
      const closing = bus.close();
      slow.open();
      await closing;
      expect([log.items, (await results).map(({ status }) => status)]).toEqual([
        [0, 2],
        ['fulfilled', 'rejected', 'fulfilled'],
      ]);
    });
  });

  describe('delivery', () => {
    it('keeps the order of publishes that are awaited', async () => {
      const numbers = fresh();
      const log = await listen(numbers);
      for (const n of range(50)) await bus.publish(numbers, n);
      expect(await log.reaches(50)).toEqual(range(50));
    });

    it('keeps the order of publishes that are not awaited, for each subscriber', async () => {
      const numbers = fresh();
      const logs = [await listen(numbers), await listen(numbers, { bufferSize: 2 })];
      await publishAll(numbers, range(80));
      for (const log of logs) expect(await log.reaches(80)).toEqual(range(80));
    });

    it('gives a subscriber no event from before it subscribed', async () => {
      const numbers = fresh();
      await bus.publish(numbers, 0);
      const log = await listen(numbers);
      await bus.publish(numbers, 1);
      expect(await log.reaches(1)).toEqual([1]);
    });

    it('carries null and other falsy events', async () => {
      const values = fresh<unknown>();
      const log = await listen(values);
      await publishAll(values, [null, 0, '', false]);
      expect(await log.reaches(4)).toEqual([null, 0, '', false]);
    });

    it.each<[string, (work: () => Promise<void>) => unknown]>([
      ['promise', (work) => work()],
      ['promise from another realm', (work) => runInNewContext('(async () => work())()', { work })],
      ['Uni', (work) => Uni.createFrom().item(0).chain(work)],
    ])("waits for a handler's %s before the next call", async (_, wrap) => {
      const numbers = fresh();
      const steps = new Log<string>();
      const release = gate();
      await subscribe(numbers, (n) =>
        wrap(async () => {
          steps.add(`start ${n}`);
          await release.opened;
          steps.add(`end ${n}`);
        }),
      );
      const witness = await listen(numbers);
      await publishAll(numbers, range(20));
      await Promise.all([witness.reaches(20), steps.reaches(1)]);
      release.open();
      expect(await steps.reaches(40)).toEqual(range(20).flatMap((n) => [`start ${n}`, `end ${n}`]));
    });

    it("never calls a handler on the publisher's stack", async () => {
      const numbers = fresh();
      const log = new Log<boolean>();
      let isPublishing = false;
      await subscribe(numbers, () => log.add(isPublishing));
      for (const n of range(3)) {
        isPublishing = true;
        const accepted = bus.publish(numbers, n);
        isPublishing = false;
        await Promise.all([accepted, log.reaches(n + 1)]);
      }
      expect(log.items).toEqual([false, false, false]);
    });

    it('goes on with other subscribers and topics while one handler never returns', async () => {
      const { numbers } = await stuck();
      const other = fresh();
      const logs = [await listen(numbers), await listen(other)];
      await Promise.all([publishAll(numbers, range(30)), publishAll(other, range(30))]);
      for (const log of logs) expect(await log.reaches(30)).toEqual(range(30));
    });
  });

  describe('a handler that fails', () => {
    it.each<[string, () => unknown]>([
      [
        'throw',
        () => {
          throw oops;
        },
      ],
      ['rejection', () => Promise.reject(oops)],
      ['failed Uni', () => Uni.createFrom().failure(oops)],
    ])('has its %s sent to onError, gets the next event, and disturbs no other', async (_, fail) => {
      const onError = jest.fn();
      await useBus({ onError });
      const numbers = fresh();
      const log = new Log<number>();
      await subscribe(numbers, (n) => (n === 1 ? fail() : log.add(n)));
      const other = await listen(numbers);
      await publishAll(numbers, range(3));
      expect(await log.reaches(2)).toEqual([0, 2]);
      expect(await other.reaches(3)).toEqual([0, 1, 2]);
      expect(onError.mock.calls).toEqual([[oops, { topic: numbers, event: 1 }]]);
    });

    it.each<[string, BusOptions]>([
      ['there is no onError', {}],
      ['onError fails too', { onError: (failure) => Promise.reject(failure) }],
    ])('reaches the unhandled-failure handler if %s', async (_, options) => {
      const unhandled = new Log<unknown>();
      Infrastructure.setUnhandledFailureHandler(unhandled.add);
      await useBus(options);
      const numbers = fresh();
      await subscribe(numbers, () => Promise.reject(oops));
      await publishAll(numbers, range(2));
      expect(await unhandled.reaches(2)).toEqual([oops, oops]);
    });
  });

  describe('a group', () => {
    it('gives each event to one member, while other groups and subscribers get them all', async () => {
      const numbers = fresh();
      const shared = new Log<number>();
      const bothBusy = new Log<number>();
      for (const member of range(2)) {
        const handler = async (n: number) => {
          bothBusy.add(member);
          await bothBusy.reaches(2);
          shared.add(n);
        };
        await subscribe(numbers, handler, { group: 'workers' });
      }
      const others = [await listen(numbers, { group: 'audit' }), await listen(numbers)];
      await publishAll(numbers, range(40));
      await Promise.all([shared, ...others].map((log) => log.reaches(40)));
      await bus.close();
      expect(shared.items.sort((a, b) => a - b)).toEqual(range(40));
      expect(new Set(bothBusy.items).size).toBe(2);
      for (const log of others) expect(log.items).toEqual(range(40));
    });
  });

  describe('topics', () => {
    it('hands the latest retained event to a new subscriber, then the live ones', async () => {
      const numbers = fresh({ retain: true });
      await publishAll(numbers, range(3));
      const log = await listen(numbers);
      await bus.publish(numbers, 3);
      expect(await log.reaches(2)).toEqual([2, 3]);
    });

    it('leaves no gap or repeat after the retained event while publishes are under way', async () => {
      const numbers = fresh({ retain: true });
      await bus.publish(numbers, 0);
      const joining: Promise<Log<number>>[] = [];
      for (let n = 1; n < 40; n++) {
        if (n % 8 === 1) joining.push(listen(numbers));
        await bus.publish(numbers, n);
      }
      for (const log of await Promise.all(joining)) {
        const [first] = await log.reaches(1);
        expect(await log.reaches(40 - first)).toEqual(range(40).slice(first));
      }
    });

    it('skips an event that is structurally equal to the one before', async () => {
      const states = fresh<{ ids: number[] }>({ distinct: true });
      const log = await listen(states);
      await publishAll(states, [{ ids: [1] }, { ids: [1] }, { ids: [2] }, { ids: [1] }]);
      expect(await log.reaches(3)).toEqual([{ ids: [1] }, { ids: [2] }, { ids: [1] }]);
    });

    it('takes the equality of distinct from a function', async () => {
      const words = fresh<string>({ distinct: (a, b) => a.toLowerCase() === b.toLowerCase() });
      const log = await listen(words);
      await publishAll(words, ['a', 'A', 'b']);
      expect(await log.reaches(2)).toEqual(['a', 'b']);
    });

    it('treats two topics of one name as one', async () => {
      const first = fresh();
      const second = topic<number>(first.name);
      const logs = [await listen(first), await listen(second)];
      await Promise.all([bus.publish(first, 0), bus.publish(second, 1), bus.publish(first, 2)]);
      for (const log of logs) expect(await log.reaches(3)).toEqual([0, 1, 2]);
    });

    it('keeps topics with odd names apart', async () => {
      const { name } = fresh();
      const endings = ['', '.', '..', '.*', '.>', '.a', '.A', '.a.b', '.a b', '.a_b', '.a%20b', '/é😀', '\r\n'];
      const topics = endings.map((ending) => topic<number>(name + ending));
      const logs = await Promise.all(topics.map((each) => listen(each)));
      await Promise.all(topics.map((each, i) => bus.publish(each, i)));
      await Promise.all(topics.map((each) => bus.publish(each, -1)));
      for (const [i, log] of logs.entries()) expect(await log.reaches(2)).toEqual([i, -1]);
    });
  });

  describe('on(topic)', () => {
    it('emits only what was requested, and keeps the rest', async () => {
      const { numbers, log, subscription } = await stream(2);
      const witness = await listen(numbers);
      await publishAll(numbers, [1, 2, 3, 4]);
      await Promise.all([witness.reaches(5), log.reaches(2)]);
      expect(log.items).toEqual([0, 1]);
      subscription.request(3);
      expect(await log.reaches(5)).toEqual(range(5));
    });

    it('completes after its events when the bus closes', async () => {
      const { numbers, log, ended, subscription } = await stream(1);
      await publishAll(numbers, [1, 2]);
      const closing = bus.close();
      subscription.request(2);
      await closing;
      expect([await ended, log.items]).toEqual(['completed', [0, 1, 2]]);
    });

    it('does not hold up a close once it is cancelled', async () => {
      const { numbers, log, subscription } = await stream(1);
      await bus.publish(numbers, 1);
      subscription.cancel();
      await bus.close();
      expect(log.items).toEqual([0]);
    });

    it('fails with the reason of a close that gives up', async () => {
      const { numbers, ended } = await stream(1);
      await bus.publish(numbers, 1);
      await expect(bus.close({ signal: AbortSignal.abort(oops) })).rejects.toBe(oops);
      expect(await ended).toBe(oops);
    });
  });

  describe('cancelling', () => {
    it.each(['cancel', 'signal'])('by %s aborts the running call and discards the rest', async (how) => {
      const controller = new AbortController();
      const { numbers, signals, subscription } = await stuck({ signal: controller.signal });
      if (how === 'cancel') subscription.cancel();
      else controller.abort();
      await bus.publish(numbers, 2);
      await bus.close();
      expect(signals.map((signal) => signal.aborted)).toEqual([true]);
    });

    it("cancels a handler's Uni", async () => {
      const numbers = fresh();
      const [started, cancelled] = [gate(), gate()];
      const uni = Uni.createFrom().emitter((emitter) => (emitter.onTermination(cancelled.open), started.open()));
      const subscription = await subscribe(numbers, () => uni);
      await Promise.all([bus.publish(numbers, 0), started.opened]);
      subscription.cancel();
      await cancelled.opened;
    });

    it('never calls a handler whose signal was aborted already', async () => {
      const numbers = fresh();
      const log = await listen(numbers, { signal: AbortSignal.abort() });
      await bus.publish(numbers, 0);
      await bus.close();
      expect(log.items).toEqual([]);
    });
  });

  describe('finish', () => {
    it('lets the call under way end, and leaves the other events to the group', async () => {
      const [numbers, started, release] = [fresh(), gate(), gate()];
      const seen: unknown[] = [];
      const handler = async (n: number, { signal }: Scope) => {
        started.open();
        await release.opened;
        seen.push(n, signal.aborted);
      };
      const worker = await subscribe(numbers, handler, { group: 'g' });
      await publishAll(numbers, range(3));
      await started.opened;
      const finished = worker.finish().then(() => seen.push('finished'));
      const other = await listen(numbers, { group: 'g' });
      release.open();
      await finished;
      expect(seen).toEqual([0, false, 'finished']);
      expect((await other.reaches(2)).toSorted()).toEqual([1, 2]);
    });

    it('ends an idle handler at once, and can be repeated', async () => {
      const [numbers, handler] = [fresh(), jest.fn()];
      const worker = await subscribe(numbers, handler);
      await Promise.all([worker.finish(), worker.finish()]);
      await bus.publish(numbers, 0);
      await bus.close();
      expect(handler).not.toHaveBeenCalled();
    });

    it('is hurried by a cancel', async () => {
      const [numbers, started] = [fresh(), gate()];
      const untilAborted = (_: number, { signal }: Scope) =>
        new Promise((resolve) => (signal.addEventListener('abort', resolve), started.open()));
      const worker = await subscribe(numbers, untilAborted);
      await bus.publish(numbers, 0);
      await started.opened;
      const finished = worker.finish();
      worker.cancel();
      await expect(finished).resolves.toBeUndefined();
    });
  });

  describe('close', () => {
    it('resolves once every event is handled, also those whose publish was not awaited', async () => {
      const numbers = fresh();
      const release = gate();
      const seen: number[] = [];
      await subscribe(numbers, (n) => release.opened.then(() => seen.push(n)), { bufferSize: 2 });
      const published = publishAll(numbers, range(20));
      const closing = bus.close();
      release.open();
      await closing;
      expect(seen).toEqual(range(20));
      await published;
    });

    it('refuses new events and handlers, completes a new Multi, and can be repeated', async () => {
      const numbers = fresh();
      const closing = bus.close();
      await expect(bus.publish(numbers, 0)).rejects.toBeInstanceOf(IllegalStateException);
      expect(() => bus.subscribe(numbers, () => {})).toThrow(IllegalStateException);
      expect(await watch(bus.on(numbers), 1).ended).toBe('completed');
      await Promise.all([closing, bus.close()]);
    });

    it("gives up on abort, and aborts the running handlers' signals", async () => {
      const { signals } = await stuck();
      const controller = new AbortController();
      const closing = bus.close({ signal: controller.signal });
      expect(signals[0].aborted).toBe(false);
      controller.abort(oops);
      await expect(closing).rejects.toBe(oops);
      expect(signals.map((signal) => signal.aborted)).toEqual([true]);
    });
  });
}
