import { Bulkhead, CircuitBreaker, Infrastructure, Multi, RetryBudget, Uni } from 'mutiny-ts';
import type { LibraryEvent } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import { clock, useVirtualTime } from '../support/virtual-time.js';
import { bang, boom } from '../support/values.js';

useVirtualTime();
const uni = Uni.createFrom();
const start = (work: Uni<unknown>) =>
  work.subscribe().with(
    () => {},
    () => {},
  );
let events: LibraryEvent[];
beforeEach(() => void Infrastructure.observe((event) => events.push(event)));
beforeEach(() => void (events = []));

it.each<[string, () => unknown, object[]]>([
  [
    'a named Uni',
    () => start(uni.item(1).onItem().delayIt().by(7).named('a')),
    [
      { type: 'start', name: 'a' },
      { type: 'end', outcome: 'success', duration: 7 },
    ],
  ],
  [
    'a cancelled one',
    () => start(uni.nothing().named('a')).cancel(),
    [{ type: 'start' }, { type: 'end', outcome: 'cancel' }],
  ],
  [
    'a named Multi',
    () => start(Multi.createFrom().failure(boom).named('a').toUni()),
    [{ type: 'start' }, { type: 'end', outcome: 'failure', failure: boom }],
  ],
  [
    'a retry',
    () => start(uni.failure(boom).onFailure().retry().withBackOff(5, 5).atMost(1)),
    [{ type: 'retry', retry: 0, delay: 5, failure: boom }],
  ],
  [
    'a spent budget',
    () =>
      start(
        uni
          .failure(boom)
          .onFailure()
          .retry()
          .withBudget(new RetryBudget({ minPerSecond: 0, name: 'b' }))
          .atMost(1),
      ),
    [{ type: 'budget-spent', name: 'b' }],
  ],
  ['a timeout', () => start(uni.nothing().ifNoItem().after(5).fail()), [{ type: 'timeout', limit: 5 }]],
  ['a hedge', () => start(uni.nothing().ifNoItem().after(5).hedge(1)), [{ type: 'hedge', attempt: 1 }]],
  [
    'a guard',
    () => {
      const call = uni.nothing().guardedBy(new Bulkhead({ concurrency: 1, queue: 1, name: 'db' }));
      [start(call), start(call), start(call)][1].cancel();
    },
    [
      { type: 'queued', name: 'db', waiting: 1 },
      { type: 'refused', name: 'db' },
      { type: 'dequeued', waiting: 0 },
    ],
  ],
  [
    'a breaker',
    () => start(uni.failure(boom).guardedBy(new CircuitBreaker({ window: 1, name: 'pay' }))),
    [{ type: 'breaker', name: 'pay', state: 'open', previous: 'closed' }],
  ],
  [
    'the bus',
    () => {
      const [bus, numbers] = [new EventBus({ onError() {} }), topic<number>('n')];
      bus.subscribe(numbers, (n) => n === 1 && Promise.reject(boom), { bufferSize: 2, onOverflow: 'drop-newest' });
      for (const n of [0, 1, 2]) void bus.publish(numbers, n);
    },
    [
      { type: 'publish', topic: 'n', queued: 1 },
      { type: 'publish', queued: 2 },
      { type: 'drop' },
      { type: 'publish' },
      { type: 'handle', queued: 1 },
      { type: 'give-up', attempts: 1, failure: boom },
    ],
  ],
])('an observer hears of %s', async (_, act, expected) => {
  act();
  await clock.advanceBy('1s');
  expect(events).toMatchObject(expected);
});

it('an observer that throws harms no chain and no other observer, until it is cancelled', async () => {
  const unhandled: unknown[] = [];
  Infrastructure.setUnhandledFailureHandler((failure) => unhandled.push(failure));
  const faulty = Infrastructure.observe(() => {
    throw bang;
  });
  expect(await uni.item(1).named('a')).toBe(1);
  faulty.cancel();
  await uni.item(1).named('a');
  expect([events.length, unhandled]).toEqual([4, [bang, bang]]);
});

it('an observed run still gives its late item to a resource', async () => {
  const release = jest.fn();
  start(
    uni.resource(uni.promise(async () => 'connection').named('connect'), () => uni.nothing()).withFinalizer(release),
  ).cancel();
  await clock.advanceBy(0);
  expect(release.mock.calls[0][0]).toBe('connection');
});
