import { BackOff, Context, Infrastructure, Uni } from 'mutiny-ts';
import type { UniRetry } from 'mutiny-ts';
import { itFailsWithWhatIsThrown, itKeepsBothFailures, itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { ManualScheduler, useFakeHost } from '../support/host.js';
import { boom, failing, flaky, just, ManualUni, observe, Observed, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

type Retry = UniRetry<unknown>;

/** The wait before each retry of a source that always fails. */
function waitsOf(end: (retry: Retry) => Uni<unknown>): number[] {
  const waits: number[] = [];
  const run = observe(
    end(
      failing(boom)
        .onFailure()
        .retry()
        .onRetry(({ delay }) => waits.push(delay)),
    ),
  );
  jest.runAllTimers();
  expect(run.failure).toBe(boom);
  return waits;
}

describe.each<[string, (retry: Retry) => Uni<unknown>]>([
  ['indefinitely', (retry) => retry.indefinitely()],
  ['atMost', (retry) => retry.atMost(2)],
  ['whilst', (retry) => retry.whilst(() => true)],
  ['until', (retry) => retry.until(() => true)],
  ['expireIn', (retry) => retry.withBackOff(10).expireIn('1s')],
  ['expireAt', (retry) => retry.withBackOff(10).expireAt(1_000)],
  ['when', (retry) => retry.when((failures) => failures)],
])('%s', (name, end) => {
  it.each([1, null, undefined])('retries until there is an item, here %p', (item) => {
    const { uni, times } = flaky(2);
    const run = observe(
      end(
        uni
          .map(() => item)
          .onFailure()
          .retry(),
      ),
    );
    jest.runAllTimers();
    expect([run.item, times.length]).toEqual([item, 3]);
  });

  it("cancels a later attempt, which has the subscription's context", () => {
    const source = new ManualUni();
    const context = Context.of('attempts', 0);
    const counted = Uni.createFrom().context(
      (own) => (own.put('attempts', own.get<number>('attempts') + 1), source.uni),
    );
    const run = observe(end(counted.onFailure().retry()), { context });
    source.fail(boom);
    jest.runAllTimers();
    run.cancel();
    expect([context.get('attempts'), source.cancelled, run.signals]).toEqual([2, 1, []]);
  });

  itPassesFailureAndCancel({
    [`${name}, behind a filter that matches nothing,`]: (uni) => end(uni.onFailure(Date).retry()),
  });
});

describe('waits', () => {
  it.each<[string, number, (retry: Retry) => Retry, number[]]>([
    ['no back-off', 0.5, (retry) => retry, [0, 0, 0, 0]],
    ['no jitter', 0.5, (retry) => retry.withBackOff(100, 500).withJitter(0), [100, 200, 400, 500]],
    ['the default jitter', 0, (retry) => retry.withBackOff(100, 500), [100, 100, 200, 250]],
    ['the default jitter', 1, (retry) => retry.withBackOff(100, 500), [150, 300, 500, 500]],
    ['jitter set before the back-off', 1, (retry) => retry.withJitter(0.25).withBackOff(100), [125, 250, 500, 1_000]],
    ['full jitter', 0.25, (retry) => retry.withBackOff(100).withJitter('full'), [25, 50, 100, 200]],
    ['jitter alone', 0.5, (retry) => retry.withJitter(0), [1_000, 2_000, 4_000, 8_000]],
    ['a policy', 1, (retry) => retry.withBackOff(BackOff.linear(10, 10)), [10, 20, 30, 40]],
    [
      'a policy with jitter',
      1,
      (retry) => retry.withBackOff(BackOff.linear(10, 10, 40)).withJitter(0.5),
      [15, 30, 40, 40],
    ],
    ['a policy of your own', 0, (retry) => retry.withBackOff(({ lastDelay }) => `${lastDelay + 5}ms`), [5, 10, 15, 20]],
  ])('follow the formula with %s, when chance gives %p', (_, random, configure, waits) => {
    Infrastructure.setRandom(() => random);
    expect(waitsOf((retry) => configure(retry).atMost(4))).toEqual(waits);
    expect(Date.now()).toBe(waits.reduce((sum, wait) => sum + wait));
  });

  it('end with both failures if a policy gives no duration', () => {
    const [original, advice] = observe(
      failing(boom)
        .onFailure()
        .retry()
        .withBackOff(() => NaN)
        .atMost(1),
    ).causes;
    expect(original).toBe(boom);
    expect(String(advice)).toMatch(/RangeError.*withBackOff.*got NaN/);
  });

  it('are cleared by a cancel', () => {
    const { uni, times } = flaky();
    observe(uni.onFailure().retry().withBackOff('1s').indefinitely()).cancel();
    expect([times.length, jest.getTimerCount()]).toEqual([1, 0]);
  });

  it('use the tasks and the clock of withExecutor', () => {
    const scheduler = new ManualScheduler();
    const retry = failing(boom).onFailure().retry().withBackOff(BackOff.constant(60));
    const run = observe(retry.withExecutor(scheduler).expireIn(100));
    expect([scheduler.delays, jest.getTimerCount()]).toEqual([[60], 0]);
    scheduler.runNext();
    expect(run.failure).toBe(boom);
  });

  it.each<[string, (retry: Retry) => Uni<unknown>, number]>([
    ['expireIn(300)', (retry) => retry.expireIn(300), 3],
    ['expireIn(299)', (retry) => retry.expireIn(299), 2],
    ['expireAt(number)', (retry) => retry.expireAt(250), 2],
    ['expireAt(date)', (retry) => retry.expireAt(new Date(250)), 2],
    ['expireAt(now)', (retry) => retry.expireAt(0), 0],
  ])('never end past %s', (_, end, retries) => {
    expect(waitsOf((retry) => end(retry.withBackOff(BackOff.constant(100))))).toHaveLength(retries);
    expect(Date.now()).toBe(retries * 100);
  });
});

it('atMost gives up with the last failure', () => {
  expect(
    observe(
      flaky(Infinity, (attempt) => attempt)
        .uni.onFailure()
        .retry()
        .atMost(2),
    ).failure,
  ).toBe(3);
});

it('a builder is not changed by what is built from it', () => {
  const retry = failing(boom).onFailure().retry();
  retry.withBackOff('1h').onRetry(throwing(oops));
  expect(observe(retry.atMost(1)).failure).toBe(boom);
});

describe('onRetry', () => {
  it('tells every observer, before the wait, counting from 0', () => {
    const [first, second] = [jest.fn(), jest.fn()];
    const retry = flaky(2, (attempt) => attempt)
      .uni.onFailure()
      .retry()
      .withBackOff(10)
      .withJitter(0);
    observe(retry.onRetry(first).onRetry(second).atMost(5));
    expect(first).toHaveBeenCalledTimes(1);
    jest.runAllTimers();
    expect(second.mock.calls).toEqual([[{ failure: 1, retry: 0, delay: 10 }], [{ failure: 2, retry: 1, delay: 20 }]]);
  });

  it('leaves no wait behind if the observer cancels', () => {
    const run = new Observed();
    observe(
      failing(boom)
        .onFailure()
        .retry()
        .withBackOff(10)
        .onRetry(() => run.cancel())
        .atMost(1),
      {},
      run,
    );
    expect([run.signals, jest.getTimerCount()]).toEqual([[], 0]);
  });
});

describe.each(['whilst', 'until'] as const)('%s', (method) => {
  const onBoom = failing(boom).onFailure().retry();

  it.each([
    ['a boolean', (again: boolean) => again],
    ['a promise', async (again: boolean) => again],
    ['a Uni', just<boolean>],
  ])('retries while %s is true', async (_, answer) => {
    const retry = flaky(Infinity, (attempt) => attempt)
      .uni.onFailure()
      .retry();
    await expect(retry[method]((_failure, count) => answer(count < 2)).toPromise()).rejects.toBe(3);
  });

  it('fails with both failures if the answer fails', () => {
    expect(observe(onBoom[method](() => failing(oops))).causes).toEqual([boom, oops]);
  });

  it('cancels a pending answer and aborts its signal', () => {
    const answer = new ManualUni<boolean>();
    let signal!: AbortSignal;
    observe(onBoom[method]((_f, _n, scope) => ((signal = scope.signal), answer.uni))).cancel();
    expect([answer.cancelled, signal.aborted]).toEqual([1, true]);
  });
});

describe('when', () => {
  it('waits for a trigger before each retry', () => {
    const { uni, times } = flaky(2);
    const run = observe(
      uni
        .onFailure()
        .retry()
        .when((failures) => failures.call(() => just(0).onItem().delayIt().by(50))),
    );
    jest.runAllTimers();
    expect([run.item, times]).toEqual(['ok', [0, 50, 100]]);
  });

  it('gives null when the triggers complete', () => {
    const { uni, times } = flaky();
    const run = observe(
      uni
        .onFailure()
        .retry()
        .when((failures) => failures.select().first(2)),
    );
    expect([run.item, times.length]).toEqual([null, 3]);
  });

  it('fails when the triggers fail', () => {
    expect(
      observe(
        failing(boom)
          .onFailure()
          .retry()
          .when((failures) => failures.onItem().failWith(oops)),
      ).failure,
    ).toBe(oops);
  });

  it('cancels the triggers on cancel', () => {
    const trigger = new ManualUni();
    observe(
      failing(boom)
        .onFailure()
        .retry()
        .when((failures) => failures.call(() => trigger.uni)),
    ).cancel();
    expect(trigger.cancelled).toBe(1);
  });

  it('cancels the triggers once there is an item', () => {
    const onCancel = jest.fn();
    const run = observe(
      flaky(1)
        .uni.onFailure()
        .retry()
        .when((failures) => failures.onCancellation().invoke(onCancel)),
    );
    expect([run.item, onCancel.mock.calls.length]).toEqual(['ok', 1]);
  });

  itFailsWithWhatIsThrown({ when: (f) => failing(boom).onFailure().retry().when(f) });
});

itKeepsBothFailures({
  'the filter': (f) => failing(boom).onFailure(f).retry().atMost(1),
  'a back-off policy': (f) => failing(boom).onFailure().retry().withBackOff(f).atMost(1),
  onRetry: (f) => failing(boom).onFailure().retry().onRetry(f).atMost(1),
  whilst: (f) => failing(boom).onFailure().retry().whilst(f),
});
