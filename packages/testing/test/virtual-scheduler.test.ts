import { AsyncLocalStorage } from 'node:async_hooks';
import fc from 'fast-check';
import { Infrastructure, Multi, TimeoutException, Uni } from 'mutiny-ts';
import { AssertSubscriber, UniAssertSubscriber, VirtualScheduler } from 'mutiny-ts/testing';

let clock: VirtualScheduler;
const run = <T>(uni: Uni<T>) => uni.subscribe().withSubscriber(UniAssertSubscriber.create<T>());
const noop = () => {};

/** Fails `failures` times, each after a long chain of promises, and then gives the time. */
function flaky(failures: number, scheduler = clock): Uni<number> {
  return Uni.createFrom().promise(async () => {
    for (let i = 0; i < 2_000; i++) await null;
    if (failures-- > 0) throw new Error('not yet');
    return scheduler.now();
  });
}

async function expectAnHourOfBackOff(scheduler: VirtualScheduler): Promise<void> {
  const retry = flaky(6, scheduler).onFailure().retry().withBackOff('10m', '10m').withJitter(0);
  const subscriber = run(retry.withExecutor(scheduler).atMost(6));
  await scheduler.advanceBy(3_599_999);
  subscriber.assertNotTerminated();
  await scheduler.advanceBy(1);
  subscriber.assertItem(3_600_000);
}

beforeEach(() => Infrastructure.setDefaultScheduler((clock = new VirtualScheduler())));
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
  Infrastructure.reset();
});

it('runs an hour of back-off with asynchronous attempts', () => expectAnHourOfBackOff(clock));

it('works under fake timers that were installed after the import', () => {
  jest.useFakeTimers();
  return expectAnHourOfBackOff(clock);
});

it.each([true, false])("works under fake timers from before the import (Node's modules: %s)", async (hasModules) => {
  jest.useFakeTimers();
  if (!hasModules) jest.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  await jest.isolateModulesAsync(async () => {
    const testing = await import('mutiny-ts/testing');
    await expectAnHourOfBackOff(new testing.VirtualScheduler());
  });
});

it('lets promises settle before the first timer', async () => {
  const subscriber = run(flaky(0).ifNoItem().after('1s').fail());
  await clock.advanceBy('1s');
  subscriber.assertItem(0);
  expect([clock.now(), clock.pendingTasks()]).toEqual([1_000, 0]);
});

it('runs tasks by time, ties in the order of scheduling, and none that was cancelled', () => {
  const plans = fc.array(fc.record({ delay: fc.nat(9), cancelled: fc.boolean() }), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(plans, (plan) => {
      const scheduler = new VirtualScheduler(100);
      const ran: number[][] = [];
      const tasks = plan.map(({ delay }, i) => scheduler.schedule(() => ran.push([scheduler.now(), i]), delay));
      tasks.forEach((task, i) => plan[i].cancelled && [task.cancel(), task.cancel()]);
      const expected = plan.flatMap(({ delay, cancelled }, i) => (cancelled ? [] : [[100 + delay, i]]));
      expect(scheduler.pendingTasks()).toBe(expected.length);
      scheduler.advanceBySync(9);
      expect(ran).toEqual(expected.sort((a, b) => a[0] - b[0]));
    }),
  );
});

it('runs 100,000 timers', async () => {
  let ran = 0;
  const tasks = Array.from({ length: 200_000 }, (_, i) => clock.schedule(() => ran++, (i * 7_919) % 1_000));
  tasks.forEach((task, i) => i % 2 && task.cancel());
  await clock.runAll();
  expect(ran).toBe(100_000);
}, 60_000);

it('has run the due tasks when advanceBySync returns', () => {
  const subscriber = Multi.createFrom().ticks().every('1m').subscribe().withSubscriber(AssertSubscriber.create(9));
  clock.advanceBySync('2m');
  subscriber.assertItems(0, 1, 2);
});

it('adds up advances that were not awaited', async () => {
  const times: number[] = [];
  clock.schedule(() => times.push(clock.now()), 15);
  void clock.advanceBy(10);
  expect(() => clock.advanceBySync(1)).toThrow('the clock is advancing already');
  await clock.advanceBy(10);
  expect([times, clock.now()]).toEqual([[15], 20]);
});

it('stops at the last task after runAll, and never runs one with an infinite delay', async () => {
  clock.schedule(() => clock.schedule(noop, '1d'), '1d');
  clock.schedule(noop, Infinity);
  await clock.runAll();
  expect([clock.now(), clock.pendingTasks()]).toEqual([2 * 86_400_000, 0]);
});

it('gives advice when runAll meets an endless source', async () => {
  Multi.createFrom().ticks().every('1s').subscribe().with(noop);
  await expect(clock.runAll()).rejects.toThrow(/after 100000 new tasks.*Use advanceBy/);
}, 60_000);

it('gives advice when tasks with no delay keep time from passing', () => {
  const again = () => void clock.schedule(again);
  again();
  expect(() => clock.advanceBySync(1)).toThrow('time cannot pass');
});

it('holds the clock while retries with no delay yield to the event loop', async () => {
  let attempts = 0;
  const attempt = Uni.createFrom().deferred(() =>
    ++attempts < 5_000 ? Uni.createFrom().failure('not yet') : Uni.createFrom().item(attempts),
  );
  const subscriber = run(attempt.onFailure().retry().indefinitely().ifNoItem().after('1s').fail());
  await clock.advanceBy('1s');
  subscriber.assertItem(5_000);
});

it('still times out an endless retry with no delay', async () => {
  const endless = Uni.createFrom().failure('never').onFailure().retry().indefinitely();
  const subscriber = run(endless.ifNoItem().after('1s').fail());
  await clock.advanceBy('1s');
  subscriber.assertFailedWith(TimeoutException);
});

it('runs each task in the async context in which it was scheduled', async () => {
  const storage = new AsyncLocalStorage<string>();
  const seen: unknown[] = [];
  for (const name of ['a', 'b']) storage.run(name, () => clock.schedule(() => seen.push(storage.getStore()), 1));
  await storage.run('test', () => clock.runAll());
  storage.disable();
  expect(seen).toEqual(['a', 'b']);
});

it('rejects with what a task throws, and can go on from there', async () => {
  clock.schedule(() => JSON.parse('{'), 1);
  clock.schedule(noop, 2);
  await expect(clock.advanceBy(5)).rejects.toThrow('JSON');
  expect([clock.now(), clock.pendingTasks()]).toEqual([1, 1]);
  await clock.runAll();
  expect(clock.pendingTasks()).toBe(0);
});

it.each<[() => unknown, string]>([
  [() => clock.advanceBy(-1), 'advanceBy(duration): duration must be 0 or more milliseconds'],
  [() => clock.advanceBy(Infinity), 'write runAll()'],
  [() => clock.runAll(0), 'runAll(limit): limit must be a whole number'],
  [() => clock.schedule(5 as any), 'task must be a function; got 5'],
  [() => new VirtualScheduler(NaN), 'start must be a number of milliseconds; got NaN'],
])('refuses a bad argument with advice (%#)', (call, message) => {
  expect(call).toThrow(message);
});
