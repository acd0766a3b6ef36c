import { AsyncLocalStorage } from 'node:async_hooks';
import { CircuitBreaker, Infrastructure, Multi, RateLimiter, Uni } from 'mutiny-ts';
import type { Scheduler } from 'mutiny-ts';
import { turn, useFakeHost } from '../support/host.js';
import { bang, boom } from '../support/values.js';

const host = useFakeHost();
const uni = Uni.createFrom();
const multi = Multi.createFrom();
const failureOf = (work: Uni<unknown>) =>
  work.toPromise().then<any, any>(
    () => 'none',
    (failure) => failure,
  );

describe("a user's scheduler", () => {
  const closed: Scheduler = {
    now: () => 0,
    schedule() {
      throw bang;
    },
  };

  it.each<[string, (scheduler: Scheduler) => Uni<unknown>]>([
    ['emitOn', (scheduler) => uni.item(0).emitOn(scheduler)],
    ["a Multi's emitOn", (scheduler) => multi.item(0).emitOn(scheduler).toUni()],
    ['a timeout', (scheduler) => uni.nothing().ifNoItem().after(1).on(scheduler).recoverWithItem(0)],
    [
      'a retry',
      (scheduler) =>
        uni
          .failure(boom)
          .onFailure()
          .retry()
          .withExecutor(scheduler)
          .withBackOff(1)
          .atMost(1)
          .onFailure()
          .recoverWithNull(),
    ],
  ])("that runs tasks in a batch does not cross two callers' stores in %s", async (_, chain) => {
    const store = new AsyncLocalStorage();
    const batch: (() => void)[] = [];
    const batching = { now: () => 0, schedule: (task: () => void) => (batch.push(task), { cancel() {} }) };
    const ask = (request: string) =>
      store.run(request, () =>
        chain(batching)
          .map(() => store.getStore())
          .toPromise(),
      );
    const answers = Promise.all([ask('a'), ask('b')]);
    while (batch.length > 0) batch.shift()!();
    expect(await answers).toEqual(['a', 'b']);
  });

  it.each([
    ['emitOn', uni.failure(boom).emitOn(closed)],
    ['a retry', uni.failure(boom).onFailure().retry().withExecutor(closed).withBackOff(1).atMost(1)],
    ["a Multi's retry", multi.failure(boom).onFailure().retry().withExecutor(closed).withBackOff(1).atMost(1).toUni()],
  ])('that throws does not lose the failure in hand in %s', async (_, chain) => {
    expect((await failureOf(chain)).errors).toEqual([boom, bang]);
  });

  it('that throws leaves no caller in the queue of a rate limiter', async () => {
    Infrastructure.setDefaultScheduler(closed);
    const limiter = new RateLimiter({ permits: 1, per: '1s', queue: 5 });
    const call = uni.item(1).guardedBy(limiter);
    expect([await call, await failureOf(call), limiter.waiting]).toEqual([1, bang, 0]);
  });

  it('whose cancel throws does not lose the item', async () => {
    const scheduler = {
      now: () => 0,
      schedule: () => ({
        cancel() {
          throw bang;
        },
      }),
    };
    expect(
      await uni
        .promise(async () => 1)
        .ifNoItem()
        .after(1)
        .on(scheduler)
        .fail(),
    ).toBe(1);
    expect(host.dropped).toEqual([[bang, 'clean-up']]);
  });
});

it.each<[string, (observer: () => Promise<never>) => unknown]>([
  ['onRetry', (observer) => failureOf(uni.failure(bang).onFailure().retry().onRetry(observer).atMost(1))],
  [
    'onStateChange',
    (observer) => failureOf(uni.failure(bang).guardedBy(new CircuitBreaker({ window: 1, onStateChange: observer }))),
  ],
  ['invoke', (observer) => uni.item(1).invoke(observer)],
  ['onFailure().invoke', (observer) => failureOf(uni.failure(bang).onFailure().invoke(observer))],
  ['onTermination().invoke', (observer) => multi.item(1).onTermination().invoke(observer).collect().last()],
  ["a Multi's invoke", (observer) => multi.item(1).invoke(observer).toUni()],
  ["a Uni's subscriber", (observer) => uni.item(1).subscribe().with(observer)],
  ["a Multi's subscriber", (observer) => multi.item(1).subscribe().with(observer)],
])('a rejection from %s is an unhandled failure of ours', async (_, run) => {
  await run(() => Promise.reject(boom));
  await turn();
  expect(host.unhandled.splice(0)).toEqual([boom]);
});
