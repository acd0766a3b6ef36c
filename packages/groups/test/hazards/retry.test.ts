import type { Context } from 'mutiny-ts';
import { BackOff, Infrastructure, Multi, TimeoutException, Uni } from 'mutiny-ts';
import { ManualScheduler, useFakeHost } from '../support/host.js';
import { AWKWARD_FAILURES, boom, failing, flaky, just, ManualUni, observe, oops } from '../support/uni-probes.js';

useFakeHost();

class Busy extends Error {}
class Denied extends Error {}

/** One policy serves both types, so each hazard is run through both. The methods that they share are all that is used. */
describe.each<[string, (uni: Uni<unknown>) => Uni<unknown>, (chain: any) => Uni<unknown>]>([
  ['a Uni', (uni) => uni, (uni) => uni],
  ['a Multi', (uni): any => uni.toMulti(), (multi) => multi.toUni()],
])('retrying %s', (_, from, toUni) => {
  const retrying = (source: Uni<unknown>) => from(source).onFailure().retry();

  function runOut(chain: unknown) {
    const run = observe(toUni(chain));
    jest.runAllTimers();
    return run;
  }

  it('gives each run of one chain its own attempts, in a row and at once', () => {
    const attempts = new Map<Context, number>();
    const source = Uni.createFrom().context((context) => {
      attempts.set(context, (attempts.get(context) ?? 0) + 1);
      return failing(boom);
    });
    const chain = retrying(source).withBackOff(10).atMost(2);
    const runs = [runOut(chain), runOut(chain), ...Array.from({ length: 100 }, () => observe(toUni(chain)))];
    jest.runAllTimers();
    expect([...attempts.values()]).toEqual(Array(102).fill(3));
    expect(runs.every((run) => run.failure === boom)).toBe(true);
  });

  it('counts expireIn from the subscription, even an hour after the chain was built', () => {
    const { uni, times } = flaky();
    const chain = retrying(uni).withBackOff(BackOff.constant(250)).expireIn('1s');
    jest.advanceTimersByTime(3_600_000);
    expect(runOut(chain).failure).toBe(boom);
    expect(times.map((time) => time - 3_600_000)).toEqual([0, 250, 500, 750, 1_000]);
  });

  it('keeps each of 2,000 waits within its bounds', () => {
    const waits: number[] = [];
    runOut(
      retrying(failing(boom))
        .withBackOff(1, 1_000)
        .onRetry(({ delay }) => waits.push(delay))
        .atMost(2_000),
    );
    expect(waits).toHaveLength(2_000);
    expect(waits.filter((wait) => !(wait >= 1 && wait <= 1_000))).toEqual([]);
  });

  it("spreads 1,000 callers over the jitter's range at the longest wait", () => {
    const waits: number[] = [];
    const scheduler = new ManualScheduler();
    const retry = retrying(failing(boom)).withBackOff(100, 1_000).withExecutor(scheduler);
    const chain = toUni(retry.onRetry((event) => event.retry === 6 && waits.push(event.delay)).atMost(7));
    for (let caller = 0; caller < 1_000; caller++) {
      Infrastructure.setRandom(() => (caller + 0.5) / 1_000);
      observe(chain);
      for (let i = 0; i < 7; i++) scheduler.runNext();
    }
    const perTenth = [5, 6, 7, 8, 9].map((tenth) => waits.filter((wait) => Math.floor(wait / 100) === tenth).length);
    expect(perTenth).toEqual([200, 200, 200, 200, 200]);
  });

  it.each(AWKWARD_FAILURES)('gives up with the very value %p', (failure) => {
    expect(runOut(retrying(failing(failure)).withBackOff(10).atMost(2)).failure).toBe(failure);
  });

  it('writes nothing to the failure', () => {
    const failure = new Error('untouched');
    const before = Object.getOwnPropertyDescriptors(failure);
    runOut(retrying(failing(failure)).withBackOff(10).atMost(2));
    expect(Object.getOwnPropertyDescriptors(failure)).toEqual(before);
  });

  it('passes a failure of another class at once, with no wait', () => {
    const { uni, times } = flaky(Infinity, (attempt) => (attempt === 1 ? new Busy() : new Denied()));
    const run = runOut(from(uni).onFailure(Busy).retry().withBackOff(100).withJitter(0).atMost(5));
    expect(run.failure).toBeInstanceOf(Denied);
    expect([times, Date.now()]).toEqual([[0, 100], 100]);
  });

  it('applies both a back-off and a predicate', () => {
    const { uni, times } = flaky(Infinity, (attempt) => attempt);
    const run = runOut(
      retrying(uni)
        .withBackOff(100)
        .withJitter(0)
        .until((attempt) => attempt !== 3),
    );
    expect([run.failure, times]).toEqual([3, [0, 100, 300]]);
  });

  it.each([
    [0, [0]],
    [1, [0, 100]],
  ])('with atMost(%i) makes attempts at %p, and does not wait after the last', (n, expected) => {
    const { uni, times } = flaky();
    expect(runOut(retrying(uni).withBackOff(100).withJitter(0).atMost(n)).failure).toBe(boom);
    expect([times, Date.now()]).toEqual([expected, expected.at(-1)]);
  });

  it("rejects at once with the signal's reason on an abort during a wait, and leaves no timer", async () => {
    const controller = new AbortController();
    const promise = toUni(retrying(failing(boom)).withBackOff('30s').atMost(3)).toPromise(controller);
    expect(jest.getTimerCount()).toBe(1);
    controller.abort(oops);
    expect(jest.getTimerCount()).toBe(0);
    await expect(promise).rejects.toBe(oops);
  });

  it('survives a million synchronous failures', () => {
    let attempts = 0;
    const failure = failing(boom);
    const source = Uni.createFrom().deferred(() => (attempts++, failure));
    expect([runOut(retrying(source).atMost(1_000_000)).failure, attempts]).toEqual([boom, 1_000_001]);
  });

  it('lets a timeout fire between synchronous failures', () => {
    const clock = new ManualScheduler();
    const { uni, times } = flaky();
    const run = observe(toUni(retrying(uni).atMost(1_000_000)).ifNoItem().after('1s').on(clock).fail());
    expect(times).toHaveLength(1_024);
    clock.runNext();
    expect(run.failure).toBeInstanceOf(TimeoutException);
    expect(jest.getTimerCount()).toBe(0);
  });

  it('has a timeout above it for each attempt, and one below it for all', () => {
    const source = new ManualUni();
    const attempts = toUni(retrying(source.uni.ifNoItem().after('1s').fail()).indefinitely());
    const run = observe(attempts.ifNoItem().after('2.5s').fail());
    jest.advanceTimersByTime(1_000);
    expect([source.started, source.cancelled, run.signals]).toEqual([2, 1, []]);
    jest.advanceTimersByTime(1_500);
    expect([source.started, source.cancelled]).toEqual([3, 3]);
    expect(String(run.failure)).toMatch(/TimeoutException.*2500 ms/);
  });
});

describe('a stream that fails once an hour and reconnects', () => {
  const connection = Multi.concat().streams(just('hello'), just(0).onItem().delayIt().by('1h').onItem().failWith(boom));

  function runForADay(resets: boolean) {
    const waits: number[] = [];
    const retry = connection
      .onFailure()
      .retry()
      .withBackOff(100)
      .withJitter(0)
      .onRetry(({ delay }) => waits.push(delay));
    const run = observe((resets ? retry.resetOnItem() : retry).atMost(3).collect().asList());
    jest.advanceTimersByTime(24.5 * 3_600_000);
    run.cancel();
    return { waits, run };
  }

  it('runs for ever with resetOnItem, and its wait starts small again', () => {
    const { waits, run } = runForADay(true);
    expect([waits, run.signals]).toEqual([Array(24).fill(100), []]);
  });

  it('uses up its retries without resetOnItem', () => {
    const { waits, run } = runForADay(false);
    expect([waits, run.failure]).toEqual([[100, 200, 400], boom]);
  });
});
