// These tests are about the host's own event loop and clocks, so they cannot run on virtual time.
import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import { MessageChannel } from 'node:worker_threads';
import { CircuitBreaker, Multi, RateLimiter, Schedulers, TimeoutException, Uni } from 'mutiny-ts';
import { boom } from '../support/values.js';

const uni = Uni.createFrom();
const multi = Multi.createFrom();
const endless = multi.range(0, Number.MAX_SAFE_INTEGER);
const failing = uni.failure(boom);

function block(millis: number): void {
  for (const end = performance.now() + millis; performance.now() < end;);
}

afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

const recursion: Uni<unknown> = uni.promise(async () => 1).chain(() => recursion);
const BUSY: [string, Uni<unknown>][] = [
  [
    'an async generator',
    multi
      .iterable(async function* () {
        for (;;) yield 1;
      })
      .collect()
      .count(),
  ],
  [
    'a merge of promises',
    endless
      .flatMap(async (n) => n)
      .collect()
      .count(),
  ],
  [
    'promises that reject',
    endless
      .onItem()
      .transformToUni(() => Promise.reject(0))
      .collectFailures()
      .merge(1)
      .collect()
      .count(),
  ],
  ['a recursion', recursion],
  [
    'steps',
    uni.steps(function* () {
      for (;;) yield* uni.promise(async () => 1);
    }),
  ],
  ['forEach', uni.promise((scope) => endless.forEach(async () => {}, scope))],
  [
    'for await',
    uni.promise(async (scope) => {
      for await (const n of endless.subscribe().using(scope).asAsyncIterable()) void n;
    }),
  ],
  ['microtasks', endless.emitOn(Schedulers.microtask).collect().count()],
  [
    'nested retries',
    failing.onFailure().retry().atMost(999).onFailure().retry().atMost(999).onFailure().retry().atMost(999),
  ],
];

it.each(BUSY)('a timeout stops %s, which never waits for I/O', async (_, work) => {
  await expect(work.ifNoItem().after(20).fail().toPromise()).rejects.toBeInstanceOf(TimeoutException);
});

it('keeps the order of results across a pause', async () => {
  const slow = multi
    .range(0, 200)
    .flatMap(async (n) => n)
    .invoke(() => block(0.2));
  expect(await slow.collect().asList()).toEqual([...Array(200).keys()]);
});

it.each([[[]], [['Date', 'performance']]])(
  'does not hang under fake timers that leave %j real',
  async (doNotFake: any) => {
    jest.useFakeTimers({ doNotFake });
    expect(
      await multi
        .range(0, 200)
        .concatMap(async (n) => (block(doNotFake.length && 0.2), n))
        .collect()
        .count(),
    ).toBe(200);
  },
);

it.each<[string, (answer: Uni<unknown>) => Uni<unknown>]>([
  ['a Uni', (answer) => answer.ifNoItem().after(5).fail()],
  ['a Multi', (answer) => answer.toMulti().ifNoItem().after(5).fail().toUni()],
])('an answer that came while the event loop was blocked beats the timeout of %s', async (_, limited) => {
  const { port1, port2 } = new MessageChannel();
  // From here, the event loop comes to its timers before it comes to I/O.
  await new Promise(setImmediate);
  const result = limited(uni.promise(() => (port2.postMessage('x'), once(port1, 'message')))).toPromise();
  block(30);
  await expect(result.finally(() => port1.close())).resolves.toEqual(['x']);
});

it('fires a timeout at once under fake timers, however slow the test', () => {
  jest.useFakeTimers();
  const onFailure = jest.fn();
  uni
    .nothing()
    .ifNoItem()
    .after(5)
    .fail()
    .subscribe()
    .with(() => {}, onFailure);
  block(30);
  jest.advanceTimersByTime(1_000);
  expect(onFailure).toHaveBeenCalled();
});

describe('a clock that is set back', () => {
  beforeEach(() => jest.useFakeTimers({ now: 10_000_000 }));
  const setBack = () => jest.setSystemTime(Date.now() - 3_600_000);

  it('does not prolong expireIn', () => {
    const onFailure = jest.fn();
    failing
      .onFailure()
      .retry()
      .withBackOff(10, 10)
      .expireIn(50)
      .subscribe()
      .with(() => {}, onFailure);
    jest.advanceTimersByTime(25);
    setBack();
    jest.advanceTimersByTime(25);
    expect(onFailure).toHaveBeenCalledWith(boom);
  });

  it('does not keep a breaker open for longer', () => {
    const breaker = new CircuitBreaker({ window: 1, openFor: 100 });
    failing
      .guardedBy(breaker)
      .subscribe()
      .with(
        () => {},
        () => {},
      );
    jest.advanceTimersByTime(90);
    setBack();
    expect(breaker.state).toBe('open');
    jest.advanceTimersByTime(10);
    expect(breaker.state).toBe('half-open');
  });

  it('does not make the callers of a rate limiter wait for longer', () => {
    const [call, onItem] = [uni.item(1).guardedBy(new RateLimiter({ permits: 1, per: 100, queue: 1 })), jest.fn()];
    call.subscribe().with(onItem);
    jest.advanceTimersByTime(90);
    setBack();
    call.subscribe().with(onItem);
    jest.advanceTimersByTime(10);
    expect(onItem).toHaveBeenCalledTimes(2);
  });
});

it('does not prolong a span if the clock is set back by less than has passed', () => {
  const [wall, real] = [
    jest.spyOn(Date, 'now').mockReturnValue(1_000),
    jest.spyOn(globalThis.performance, 'now').mockReturnValue(0),
  ];
  const breaker = new CircuitBreaker({ window: 1, openFor: 300 });
  failing
    .guardedBy(breaker)
    .subscribe()
    .with(
      () => {},
      () => {},
    );
  wall.mockReturnValue(1_050);
  real.mockReturnValue(300);
  expect(breaker.state).toBe('half-open');
});
